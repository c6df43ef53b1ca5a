package io.psa4j.internal.jca.kdf;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Output;
import io.psa4j.internal.jca.common.SecretKeyEngine;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.provider.spec.PsaImportSpec;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.security.InvalidKeyException;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.util.Arrays;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/**
 * PBKDF2 of a password in UTF-8. A {@link PsaImportSpec} around the {@link PBEKeySpec} gives an
 * opaque key. A bare one gives the JDK's own key, which callers cast, wherever the JDK has one.
 */
public final class Pbkdf2Factory extends SecretKeyEngine {
  private final Backend backend;
  private final String name;
  private final Algorithm algorithm;

  public Pbkdf2Factory(Backend backend, String name, Algorithm algorithm) {
    this.backend = backend;
    this.name = name;
    this.algorithm = algorithm;
  }

  @Override
  protected SecretKey engineGenerateSecret(KeySpec spec) throws InvalidKeySpecException {
    if (spec instanceof PsaImportSpec psa) {
      KeyType type = psa.attributes().type();
      String keyName =
          JcaKeys.defaultAlgorithm(type.isAsymmetric() ? KeyAttributes.empty() : psa.attributes());
      // A type that has no JCA name of its own, such as PASSWORD_HASH, is Generic.
      return derive(psa.key(), new Output(psa.attributes(), null), keyName);
    }
    SecretKey plain =
        backend.elsewhere(
            provider -> SecretKeyFactory.getInstance(name, provider).generateSecret(spec));
    return plain != null ? plain : derive(spec, Output.of(null), name);
  }

  private SecretKey derive(KeySpec spec, Output output, String keyName)
      throws InvalidKeySpecException {
    if (!(spec instanceof PBEKeySpec pbe)
        || pbe.getSalt() == null
        || pbe.getKeyLength() == 0
        || pbe.getKeyLength() % 8 != 0) {
      throw new InvalidKeySpecException(
          "Expected a PBEKeySpec with a salt, an iteration count and a length in whole bytes.");
    }
    char[] characters = pbe.getPassword();
    ByteBuffer encoded = UTF_8.encode(CharBuffer.wrap(characters));
    byte[] password = Encoding.take(encoded, encoded.remaining());
    try (DerivationOperation derivation = backend.crypto().keyDerivation().setup(algorithm)) {
      derivation.input(DerivationInput.COST, pbe.getIterationCount());
      derivation.input(DerivationInput.SALT, pbe.getSalt());
      derivation.input(DerivationInput.PASSWORD, password);
      return output.key(backend, derivation.outputBytes(pbe.getKeyLength() / 8), keyName);
    } catch (PsaException e) {
      throw new InvalidKeySpecException(e.getMessage(), e);
    } finally {
      Arrays.fill(characters, '\0');
      encoded.clear().put(new byte[encoded.capacity()]);
      Secrets.wipe(password);
    }
  }

  @Override
  protected KeySpec engineGetKeySpec(SecretKey key, Class<?> type) throws InvalidKeySpecException {
    KeySpec spec =
        backend.elsewhere(
            key, provider -> SecretKeyFactory.getInstance(name, provider).getKeySpec(key, type));
    if (spec == null) {
      throw new InvalidKeySpecException(
          "This key does not keep its password, so it has no such spec.");
    }
    return spec;
  }

  @Override
  protected SecretKey engineTranslateKey(SecretKey key) throws InvalidKeyException {
    SecretKey translated =
        backend.elsewhere(
            key, provider -> SecretKeyFactory.getInstance(name, provider).translateKey(key));
    if (translated == null) {
      throw new InvalidKeyException("Only a PBEKey of " + name + " can be translated.");
    }
    return translated;
  }
}
