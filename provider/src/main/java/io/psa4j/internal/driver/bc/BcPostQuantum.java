package io.psa4j.internal.driver.bc;

import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.format.PostQuantumFormat;
import io.psa4j.internal.format.StatefulFormat;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.io.IOException;
import java.security.InvalidKeyException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.crypto.SecretWithEncapsulation;
import org.bouncycastle.crypto.Signer;
import org.bouncycastle.crypto.kems.MLKEMExtractor;
import org.bouncycastle.crypto.kems.MLKEMGenerator;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLDSAPublicKeyParameters;
import org.bouncycastle.crypto.params.MLKEMPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLKEMPublicKeyParameters;
import org.bouncycastle.crypto.params.SLHDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.SLHDSAPublicKeyParameters;
import org.bouncycastle.crypto.signers.HSSSigner;
import org.bouncycastle.crypto.signers.LMSSigner;
import org.bouncycastle.crypto.signers.MLDSASigner;
import org.bouncycastle.crypto.signers.SLHDSASigner;
import org.bouncycastle.crypto.signers.XMSSMTSigner;
import org.bouncycastle.crypto.signers.XMSSSigner;
import org.jspecify.annotations.Nullable;

/**
 * ML-DSA, SLH-DSA, ML-KEM, and verification of the stateful hash-based signatures.
 *
 * <p>The library's pre-hash signers tie each parameter set to one hash, and PSA does not. So the
 * message is framed here, as FIPS 204 and 205 both say, and given to the internal signing function.
 */
final class BcPostQuantum {
  private static final int ML_DSA_RANDOM_LENGTH = 32;

  private static final Set<Scheme> DETERMINISTIC =
      EnumSet.of(
          Scheme.DETERMINISTIC_ML_DSA,
          Scheme.DETERMINISTIC_HASH_ML_DSA,
          Scheme.DETERMINISTIC_SLH_DSA,
          Scheme.DETERMINISTIC_HASH_SLH_DSA);

  private BcPostQuantum() {}

  private static final class MlDsa extends MLDSASigner {
    byte[] sign(MLDSAPrivateKeyParameters key, byte[] framed, byte[] random) {
      init(true, key);
      return internalGenerateSignature(framed, random);
    }

    boolean verify(MLDSAPublicKeyParameters key, byte[] framed, byte[] signature) {
      init(false, key);
      return internalVerifySignature(framed, signature);
    }
  }

  private static final class SlhDsa extends SLHDSASigner {
    byte[] sign(SLHDSAPrivateKeyParameters key, byte[] framed, byte[] random) {
      init(true, key);
      return internalGenerateSignature(framed, random);
    }

    boolean verify(SLHDSAPublicKeyParameters key, byte[] framed, byte[] signature) {
      init(false, key);
      return internalVerifySignature(framed, signature);
    }
  }

  /** Returns how an input and a context are framed, or null if the hash has no OID to name it. */
  private static @Nullable BiFunction<byte[], byte[], byte[]> framing(Algorithm algorithm) {
    HashFunction hash = HashFunction.in(algorithm.code());
    String oid = hash == null ? "" : hash.signedOid();
    if (oid == null) {
      return null;
    }
    byte[] name = hash == null ? new byte[0] : Der.encode(new ASN1ObjectIdentifier(oid));
    return (input, context) ->
        concatenate(
            new byte[] {(byte) (hash == null ? 0 : 1), (byte) context.length},
            context,
            name,
            input);
  }

  static Primitive.@Nullable Signer signer(Algorithm algorithm, KeyData key) {
    ParameterSet set = ParameterSet.of(key.attributes());
    BiFunction<byte[], byte[], byte[]> framing = set == null ? null : framing(algorithm);
    if (set == null || framing == null) {
      return null;
    }
    boolean deterministic = DETERMINISTIC.contains(Scheme.of(algorithm.code()));
    if (set.isSlhDsa()) {
      var parameters = new SLHDSAPrivateKeyParameters(PostQuantumFormat.slhDsa(set), key.bytes());
      byte[] seed = parameters.getPublicSeed();
      return (input, context) ->
          new SlhDsa()
              .sign(
                  parameters,
                  framing.apply(input, context),
                  deterministic ? seed : Secrets.random(seed.length));
    }
    var parameters =
        new MLDSAPrivateKeyParameters(PostQuantumFormat.mlDsa(set), key.bytes().clone());
    return (input, context) ->
        new MlDsa()
            .sign(
                parameters,
                framing.apply(input, context),
                deterministic
                    ? new byte[ML_DSA_RANDOM_LENGTH]
                    : Secrets.random(ML_DSA_RANDOM_LENGTH));
  }

  static Primitive.@Nullable Verifier verifier(Algorithm algorithm, KeyData key) {
    ParameterSet set = ParameterSet.of(key.attributes());
    BiFunction<byte[], byte[], byte[]> framing = set == null ? null : framing(algorithm);
    if (set == null || framing == null) {
      return null;
    }
    if (set.isSlhDsa()) {
      var parameters = new SLHDSAPublicKeyParameters(PostQuantumFormat.slhDsa(set), key.bytes());
      return (input, context, signature) ->
          new SlhDsa().verify(parameters, framing.apply(input, context), signature);
    }
    var parameters = new MLDSAPublicKeyParameters(PostQuantumFormat.mlDsa(set), key.bytes());
    return (input, context, signature) ->
        new MlDsa().verify(parameters, framing.apply(input, context), signature);
  }

  static Primitive.@Nullable Verifier statefulVerifier(Algorithm algorithm, KeyData key)
      throws InvalidKeyException {
    Supplier<Signer> signers =
        switch (Scheme.of(algorithm.code())) {
          case LMS -> LMSSigner::new;
          case HSS -> HSSSigner::new;
          case XMSS -> XMSSSigner::new;
          case XMSS_MT -> XMSSMTSigner::new;
          default -> null;
        };
    if (signers == null) {
      return null;
    }
    if (key.attributes().bits() == Xmss192.BITS
        && (algorithm.equals(Algorithm.XMSS) || algorithm.equals(Algorithm.XMSS_MT))) {
      return new Xmss192(key);
    }
    AsymmetricKeyParameter parameters;
    try {
      parameters = StatefulFormat.parameters(key);
    } catch (IOException e) {
      throw new InvalidKeyException(e);
    }
    return (message, context, signature) -> {
      Signer verifier = signers.get();
      verifier.init(false, parameters);
      verifier.update(message, 0, message.length);
      try {
        return verifier.verifySignature(signature);
      } catch (RuntimeException e) {
        // These signatures describe their own layout, and the library throws at a malformed one.
        return false;
      }
    };
  }

  static Primitive.@Nullable Encapsulator encapsulator(KeyData key) {
    ParameterSet set = ParameterSet.of(key.attributes());
    if (set == null) {
      return null;
    }
    var parameters = new MLKEMPublicKeyParameters(PostQuantumFormat.mlKem(set), key.bytes());
    return () -> {
      SecretWithEncapsulation result =
          new MLKEMGenerator(Secrets.random()).generateEncapsulated(parameters);
      return concatenate(result.getSecret(), result.getEncapsulation());
    };
  }

  static Primitive.@Nullable Decapsulator decapsulator(KeyData key) {
    ParameterSet set = ParameterSet.of(key.attributes());
    if (set == null) {
      return null;
    }
    var parameters =
        new MLKEMPrivateKeyParameters(PostQuantumFormat.mlKem(set), key.bytes().clone());
    return encapsulation -> new MLKEMExtractor(parameters).extractSecret(encapsulation);
  }

  static byte[] publicKey(ParameterSet set, KeyData key) {
    byte[] bytes = key.bytes();
    if (set.isSlhDsa()) {
      return Arrays.copyOfRange(bytes, bytes.length / 2, bytes.length);
    }
    return key.type().equals(KeyType.ML_DSA_KEY_PAIR)
        ? new MLDSAPrivateKeyParameters(PostQuantumFormat.mlDsa(set), bytes).getPublicKey()
        : new MLKEMPrivateKeyParameters(PostQuantumFormat.mlKem(set), bytes).getPublicKey();
  }
}
