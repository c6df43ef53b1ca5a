package io.psa4j.internal.jca.kdf;

import io.psa4j.PsaException;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.Output;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.provider.spec.PsaCounterKdfSpec;
import io.psa4j.provider.spec.PsaImportSpec;
import java.security.InvalidKeyException;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactorySpi;

/** The counter mode of SP 800-108. A {@link PsaImportSpec} around its spec gives an opaque key. */
public final class CounterKdfFactory extends SecretKeyFactorySpi {
  private final Backend backend;
  private final Algorithm algorithm;
  private final KeyType secretType;

  public CounterKdfFactory(Backend backend, Algorithm algorithm, KeyType secretType) {
    this.backend = backend;
    this.algorithm = algorithm;
    this.secretType = secretType;
  }

  @Override
  protected SecretKey engineGenerateSecret(KeySpec spec) throws InvalidKeySpecException {
    Output output = new Output(spec instanceof PsaImportSpec psa ? psa.attributes() : null, null);
    if (!((spec instanceof PsaImportSpec psa ? psa.key() : spec)
        instanceof PsaCounterKdfSpec inputs)) {
      throw new InvalidKeySpecException(
          "Expected a PsaCounterKdfSpec, alone or in a PsaImportSpec.");
    }
    try (DerivationOperation derivation = backend.crypto().keyDerivation().setup(algorithm)) {
      KeyIntake intake = new KeyIntake(backend, secretType);
      // The name says AES, where PSA's CMAC would take any block cipher from the key.
      derivation.input(
          DerivationInput.SECRET,
          secretType.equals(KeyType.AES)
              ? intake.resolveExactly(inputs.secret())
              : intake.resolve(inputs.secret()));
      derivation.input(DerivationInput.LABEL, inputs.label());
      derivation.input(DerivationInput.CONTEXT, inputs.context());
      derivation.setCapacity(inputs.bits() / 8);
      return output.key(backend, derivation.outputBytes(inputs.bits() / 8), inputs.keyAlgorithm());
    } catch (PsaException | InvalidKeyException e) {
      throw new InvalidKeySpecException(
          e.getMessage(), e instanceof PsaException ? e : e.getCause());
    }
  }

  @Override
  protected KeySpec engineGetKeySpec(SecretKey key, Class<?> type) throws InvalidKeySpecException {
    throw new InvalidKeySpecException("A derived key does not keep its inputs, so it has no spec.");
  }

  @Override
  protected SecretKey engineTranslateKey(SecretKey key) throws InvalidKeyException {
    throw new InvalidKeyException("This factory only derives keys.");
  }
}
