package io.psa4j.internal.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.Arrays;
import java.util.List;
import org.bouncycastle.crypto.generators.SLHDSAKeyPairGenerator;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLKEMParameters;
import org.bouncycastle.crypto.params.MLKEMPublicKeyParameters;
import org.bouncycastle.crypto.params.SLHDSAKeyGenerationParameters;
import org.bouncycastle.crypto.params.SLHDSAParameters;
import org.bouncycastle.crypto.params.SLHDSAPrivateKeyParameters;

/** ML-DSA and ML-KEM keys, whose private form is a seed, and SLH-DSA keys. */
public enum PostQuantumFormat implements KeyFormat {
  INSTANCE;

  @Override
  public boolean covers(KeyType type) {
    return ParameterSet.find(set -> set.isOf(type)).isPresent();
  }

  @Override
  public void checkSize(KeyType type, int bits) throws PsaException {
    if (ParameterSet.of(KeyAttributes.of(type, bits)) == null) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A key of type "
              + type
              + " cannot have "
              + bits
              + " bits. Use one of "
              + sizes(type)
              + ".");
    }
  }

  private static List<Integer> sizes(KeyType type) {
    return Arrays.stream(ParameterSet.values())
        .filter(set -> set.isOf(type))
        .map(set -> set.keyPair().bits())
        .toList();
  }

  @Override
  public KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException {
    KeyType type = attributes.type();
    List<ParameterSet> fitting =
        Arrays.stream(ParameterSet.values())
            .filter(set -> set.isOf(type) && set.keyLength(type) == data.length)
            .filter(set -> attributes.bits() == 0 || attributes.bits() == set.keyPair().bits())
            .toList();
    if (fitting.size() != 1) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          fitting.isEmpty()
              ? "A key of type "
                  + type
                  + " and this size does not have "
                  + data.length
                  + " bytes. Check its format."
              : "A seed does not tell its parameter set. State the size, one of "
                  + sizes(type)
                  + ".");
    }
    ParameterSet set = fitting.get(0);
    byte[] copy = data.clone();
    if (type.equals(KeyType.ML_KEM_PUBLIC_KEY)) {
      try {
        var unused = new MLKEMPublicKeyParameters(mlKem(set), copy);
      } catch (IllegalArgumentException e) {
        throw new PsaException(
            Status.INVALID_ARGUMENT, "The ML-KEM key has a coefficient out of range. Refuse it.");
      }
    }
    return new KeyData(attributes.withBits(set.keyPair().bits()), copy);
  }

  @Override
  public byte[] draw(KeyAttributes attributes, Source source) throws PsaException {
    ParameterSet set = requireNonNull(ParameterSet.of(attributes));
    if (!set.isSlhDsa()) {
      return source.next(set.keyLength(attributes.type()));
    }
    int n = attributes.bits() / 8;
    SLHDSAKeyPairGenerator generator = new SLHDSAKeyPairGenerator();
    generator.init(new SLHDSAKeyGenerationParameters(Secrets.random(), slhDsa(set)));
    var pair = generator.internalGenerateKeyPair(source.next(n), source.next(n), source.next(n));
    return ((SLHDSAPrivateKeyParameters) pair.getPrivate()).getEncoded();
  }

  @Override
  public int exportLength(KeyAttributes key) {
    return requireNonNull(ParameterSet.of(key)).keyLength(key.type());
  }

  public static MLDSAParameters mlDsa(ParameterSet set) {
    return List.of(MLDSAParameters.ml_dsa_44, MLDSAParameters.ml_dsa_65, MLDSAParameters.ml_dsa_87)
        .get(set.keyPair().bits() / 64 - 2);
  }

  public static MLKEMParameters mlKem(ParameterSet set) {
    return List.of(
            MLKEMParameters.ml_kem_512, MLKEMParameters.ml_kem_768, MLKEMParameters.ml_kem_1024)
        .get(set.keyPair().bits() / 256 - 2);
  }

  public static SLHDSAParameters slhDsa(ParameterSet set) {
    return switch (set) {
      case SHA2_128S -> SLHDSAParameters.sha2_128s;
      case SHA2_128F -> SLHDSAParameters.sha2_128f;
      case SHA2_192S -> SLHDSAParameters.sha2_192s;
      case SHA2_192F -> SLHDSAParameters.sha2_192f;
      case SHA2_256S -> SLHDSAParameters.sha2_256s;
      case SHA2_256F -> SLHDSAParameters.sha2_256f;
      case SHAKE_128S -> SLHDSAParameters.shake_128s;
      case SHAKE_128F -> SLHDSAParameters.shake_128f;
      case SHAKE_192S -> SLHDSAParameters.shake_192s;
      case SHAKE_192F -> SLHDSAParameters.shake_192f;
      case SHAKE_256S -> SLHDSAParameters.shake_256s;
      case SHAKE_256F -> SLHDSAParameters.shake_256f;
      default -> throw new IllegalArgumentException(set + " is not SLH-DSA");
    };
  }
}
