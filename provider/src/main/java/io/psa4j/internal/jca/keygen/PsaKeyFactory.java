package io.psa4j.internal.jca.keygen;

import io.psa4j.PsaException;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.KeyPairKind;
import io.psa4j.internal.jca.common.KeyWrapping;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.text.Text;
import io.psa4j.provider.spec.PsaImportSpec;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyFactorySpi;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Makes opaque keys from a {@link PsaImportSpec} or a reference. Every other spec gives the key
 * that the JDK or the next provider makes, which callers cast and save as they always have. Only
 * where none reads the encoding is the key of a class of psa4j's own.
 */
public final class PsaKeyFactory extends KeyFactorySpi implements PsaEngine {
  private final Backend backend;
  private final String name;
  private final KeyPairKind kind;

  public PsaKeyFactory(Backend backend, String name, KeyPairKind kind) {
    this.backend = backend;
    this.name = name;
    this.kind = kind;
  }

  private interface Call<T> {
    T on(KeyFactory factory) throws GeneralSecurityException;
  }

  private <T> T delegate(Call<T> call) throws InvalidKeySpecException {
    try {
      return call.on(JdkKeys.factory(name));
    } catch (GeneralSecurityException refusal) {
      T result = backend.elsewhere(provider -> call.on(KeyFactory.getInstance(name, provider)));
      if (result != null) {
        return result;
      }
      throw refusal instanceof InvalidKeySpecException invalid
          ? invalid
          : new InvalidKeySpecException(
              "No provider's " + name + " KeyFactory takes this. Use an X.509 or PKCS#8 encoding.",
              refusal);
    }
  }

  private boolean hasOwnClass() {
    return JcaKeys.hasOwnClass(kind.usual().type());
  }

  /** Returns a key of psa4j's own class, once its encoding has passed the checks of an import. */
  private Key decode(byte[] encoded, boolean pair) throws InvalidKeySpecException {
    try (KeyData read =
            pair
                ? StandardEncodings.decodePrivate(encoded)
                : StandardEncodings.decodePublic(encoded);
        KeyData checked = backend.keys().parse(read.attributes(), read.bytes())) {
      kind.check(checked.attributes(), name);
      return JcaKeys.encoded(
          checked.attributes(), pair ? encoded : StandardEncodings.encode(checked));
    } catch (PsaException e) {
      throw new InvalidKeySpecException(e.getMessage(), e);
    }
  }

  @Override
  protected PublicKey engineGeneratePublic(KeySpec spec) throws InvalidKeySpecException {
    try {
      return delegate(factory -> factory.generatePublic(spec));
    } catch (InvalidKeySpecException e) {
      if (hasOwnClass() && spec instanceof X509EncodedKeySpec x509) {
        return (PublicKey) decode(x509.getEncoded(), /* pair= */ false);
      }
      throw e;
    }
  }

  @Override
  protected PrivateKey engineGeneratePrivate(KeySpec spec) throws InvalidKeySpecException {
    if (spec instanceof PsaImportSpec psa) {
      try {
        // Another provider's class might drop a seed.
        return (PrivateKey)
            backend.underPolicy(
                hasOwnClass() && psa.key() instanceof PKCS8EncodedKeySpec pkcs8
                    ? decode(pkcs8.getEncoded(), /* pair= */ true)
                    : engineGeneratePrivate(psa.key()),
                psa.attributes());
      } catch (PsaException e) {
        throw new InvalidKeySpecException(e.getMessage(), e);
      }
    }
    KeyReference reference = ReferenceKeyFactory.referenceIn(spec);
    if (reference != null) {
      return resolve(reference);
    }
    try {
      return delegate(factory -> factory.generatePrivate(spec));
    } catch (InvalidKeySpecException e) {
      if (hasOwnClass() && spec instanceof PKCS8EncodedKeySpec pkcs8) {
        return (PrivateKey) decode(pkcs8.getEncoded(), /* pair= */ true);
      }
      throw e;
    }
  }

  @Override
  protected <T extends KeySpec> T engineGetKeySpec(Key key, Class<T> type)
      throws InvalidKeySpecException {
    if (!isOurs(key)) {
      return delegate(factory -> factory.getKeySpec(key, type));
    }
    byte[] encoded;
    try {
      Key checked = engineTranslateKey(key);
      encoded =
          JcaKeys.isReferenced(key) && type.isAssignableFrom(PKCS8EncodedKeySpec.class)
              ? key.getEncoded()
              : KeyWrapping.encodingOf(checked);
    } catch (InvalidKeyException e) {
      throw new InvalidKeySpecException(e.getMessage(), e.getCause());
    }
    KeySpec spec =
        key instanceof PublicKey
            ? new X509EncodedKeySpec(encoded)
            : new PKCS8EncodedKeySpec(encoded);
    if (type.isInstance(spec)) {
      return type.cast(spec);
    }
    return delegate(
        factory ->
            factory.getKeySpec(
                key instanceof PublicKey
                    ? factory.generatePublic(spec)
                    : factory.generatePrivate(spec),
                type));
  }

  @Override
  protected Key engineTranslateKey(Key key) throws InvalidKeyException {
    try {
      if (!isOurs(key)) {
        return delegate(factory -> factory.translateKey(key));
      }
      kind.check(key instanceof KeyHandle handle ? handle.attributes() : JcaKeys.typeOf(key), name);
      return key;
    } catch (InvalidKeySpecException e) {
      throw new InvalidKeyException(e.getMessage(), e);
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  /** Readers of PEM try one factory after another, so a wrong one declines before any unlock. */
  private PrivateKey resolve(KeyReference reference) throws InvalidKeySpecException {
    String family = kind.algorithm().equals(JcaKeys.PSS) ? "RSA" : kind.algorithm();
    if (!reference.algorithm().startsWith(family)) {
      throw new InvalidKeySpecException(
          "The reference is to a key of the algorithm %s, not %s."
              .formatted(Text.quote(reference.algorithm()), name));
    }
    PrivateKey key = ReferenceKeyFactory.resolve(backend.references(), reference);
    try {
      kind.check(((KeyHandle) key).attributes(), name);
    } catch (PsaException e) {
      throw new InvalidKeySpecException(e.getMessage(), e);
    }
    return key;
  }

  private static boolean isOurs(@Nullable Key key) {
    return key instanceof KeyHandle || JcaKeys.isOfOwnClass(key);
  }

  @Override
  public Object besideOthers(Others.Request request) {
    return new DropInKeyFactory(this, request);
  }
}
