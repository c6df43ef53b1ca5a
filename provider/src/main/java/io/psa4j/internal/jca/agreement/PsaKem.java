package io.psa4j.internal.jca.agreement;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.crypto.Encapsulation;
import io.psa4j.crypto.Sizes;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.KeyPairKind;
import io.psa4j.internal.jca.common.Output;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import java.util.Objects;
import javax.crypto.DecapsulateException;
import javax.crypto.KEM;
import javax.crypto.KEMSpi;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/**
 * ML-KEM and ECIES, for a JDK that has the KEM engine. Only such a JDK ever loads this class. The
 * engine asks each provider anew for each key, so a refusal here passes the key on.
 */
public final class PsaKem implements KEMSpi {
  private static final int ML_KEM_SECRET = 32;
  private static final KeyAttributes READABLE =
      KeyAttributes.of(KeyType.RAW_DATA).withUsage(KeyUsage.EXPORT);

  private final Backend backend;
  private final String name;
  private final Algorithm algorithm;
  private final KeyPairKind kind;

  private PsaKem(Backend backend, String name, Algorithm algorithm, KeyPairKind kind) {
    this.backend = backend;
    this.name = name;
    this.algorithm = algorithm;
    this.kind = kind;
  }

  public static Object create(Backend backend, String name, Algorithm algorithm, KeyPairKind kind) {
    return new PsaKem(backend, name, algorithm, kind);
  }

  @Override
  public EncapsulatorSpi engineNewEncapsulator(
      PublicKey key, @Nullable AlgorithmParameterSpec spec, @Nullable SecureRandom unused)
      throws InvalidAlgorithmParameterException, InvalidKeyException {
    return start(key, spec, KeyUsage.ENCRYPT);
  }

  @Override
  public DecapsulatorSpi engineNewDecapsulator(
      PrivateKey key, @Nullable AlgorithmParameterSpec spec)
      throws InvalidAlgorithmParameterException, InvalidKeyException {
    return start(key, spec, KeyUsage.DECRYPT);
  }

  private Party start(Key given, @Nullable AlgorithmParameterSpec spec, KeyUsage usage)
      throws InvalidAlgorithmParameterException, InvalidKeyException {
    Output output = Output.of(spec);
    if (output.parameters() != null) {
      throw Failures.wrongSpec(output.parameters(), "no parameters");
    }
    PsaKey key = new KeyIntake(backend, KeyType.RAW_DATA).resolve(given);
    try {
      backend.crypto().checkKeyUsage(key, algorithm, usage);
      kind.check(key.attributes(), name);
      return new Party(key, output);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  private final class Party implements EncapsulatorSpi, DecapsulatorSpi {
    private final PsaKey key;
    private final Output output;
    private final int secretSize;
    private final int encapsulationSize;

    Party(PsaKey key, Output output) throws PsaException {
      this.key = key;
      this.output = output;
      this.secretSize =
          algorithm.equals(Algorithm.ML_KEM)
              ? ML_KEM_SECRET
              : Sizes.agreementLength(key.attributes());
      this.encapsulationSize = Sizes.encapsulationLength(key.attributes(), algorithm);
    }

    @Override
    public int engineSecretSize() {
      return secretSize;
    }

    @Override
    public int engineEncapsulationSize() {
      return encapsulationSize;
    }

    @Override
    public KEM.Encapsulated engineEncapsulate(int from, int to, String keyName) {
      checkRequest(from, to, keyName);
      try {
        Encapsulation made = backend.crypto().encapsulation().encapsulate(key, algorithm, READABLE);
        return new KEM.Encapsulated(slice(made.key(), from, to, keyName), made.ciphertext(), null);
      } catch (PsaException e) {
        throw Failures.unchecked(e);
      }
    }

    @Override
    public SecretKey engineDecapsulate(byte[] encapsulation, int from, int to, String keyName)
        throws DecapsulateException {
      checkRequest(from, to, keyName);
      try {
        return slice(
            backend.crypto().encapsulation().decapsulate(key, algorithm, encapsulation, READABLE),
            from,
            to,
            keyName);
      } catch (PsaException e) {
        throw new DecapsulateException(e.getMessage(), e);
      }
    }

    private void checkRequest(int from, int to, String keyName) {
      Objects.checkFromToIndex(from, to, secretSize);
      if (!requireNonNull(keyName).equalsIgnoreCase("Generic")
          && !algorithm.equals(Algorithm.ML_KEM)) {
        throw new UnsupportedOperationException(
            "The secret of ECIES is not a uniform key. Ask for 'Generic', and derive the key from"
                + " that.");
      }
    }

    private SecretKey slice(PsaKey secret, int from, int to, String keyName) throws PsaException {
      try (KeyData whole = KeySlot.of(secret).export()) {
        backend.crypto().destroyKey(secret);
        return output.key(backend, Arrays.copyOfRange(whole.bytes(), from, to), keyName);
      }
    }
  }
}
