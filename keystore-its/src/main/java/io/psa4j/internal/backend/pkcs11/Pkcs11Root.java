package io.psa4j.internal.backend.pkcs11;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import java.util.UUID;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.KeyGenerator;
import javax.crypto.spec.GCMParameterSpec;
import org.jspecify.annotations.Nullable;

/** A root key that is an AES key in a PKCS#11 token, which it never leaves. */
public final class Pkcs11Root implements ClosableRootKey {
  private static final int NONCE_LENGTH = 12;
  private static final int SEALED_LENGTH = JdkCrypto.KEY_LENGTH + JdkCrypto.TAG_LENGTH;
  private static final int LABEL_OFFSET = 1 + NONCE_LENGTH + SEALED_LENGTH;

  private final Path configuration;
  private final byte[] pin;

  private Pkcs11Root(Path configuration, byte[] pin) {
    this.configuration = configuration;
    this.pin = pin;
  }

  /**
   * Uses the token that a SunPKCS11 configuration file names, with the given PIN or, where none is
   * given, the environment's.
   */
  public static Pkcs11Root of(Path configuration, char @Nullable [] pin) throws PsaException {
    if (!PasswordRoot.isAvailable(pin)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "No PIN was given for the PKCS#11 token in psa.rootKey. Pass it as the store password, or"
              + " set "
              + PasswordRoot.VARIABLE
              + ".");
    }
    return new Pkcs11Root(configuration, PasswordRoot.bytesOf(pin));
  }

  @Override
  public byte[] wrap(byte[] masterKey, UUID store) throws PsaException {
    return Token.use(
        configuration,
        pin,
        token -> {
          String label = findOrCreate(token);
          Key key =
              key(token, label)
                  .orElseThrow(() -> new IOException("it does not keep the key that it made"));
          byte[] nonce = Secrets.random(NONCE_LENGTH);
          byte[] sealed = gcm(token, Cipher.ENCRYPT_MODE, key, nonce, store, masterKey);
          // Some tokens choose a nonce of their own, and then nothing could open the record.
          byte[] again = open(token, key, nonce, store, sealed).orElse(new byte[0]);
          boolean same = sealed.length == SEALED_LENGTH && MessageDigest.isEqual(again, masterKey);
          Secrets.wipe(again);
          if (!same) {
            throw token.failure(
                Status.HARDWARE_FAILURE, "it cannot open what it sealed", "Use another root key");
          }
          return ByteBuffer.allocate(LABEL_OFFSET + label.length())
              .put(RootKind.PKCS11.code())
              .put(nonce)
              .put(sealed)
              .put(label.getBytes(ISO_8859_1))
              .array();
        });
  }

  @Override
  public Optional<byte[]> unwrap(byte[] record, UUID store) throws PsaException {
    RootKind.PKCS11.require(record);
    if (record.length < LABEL_OFFSET) {
      return Optional.empty();
    }
    ByteBuffer in = ByteBuffer.wrap(record).position(1);
    byte[] nonce = Encoding.take(in, NONCE_LENGTH);
    byte[] sealed = Encoding.take(in, SEALED_LENGTH);
    String label = new String(Encoding.take(in, in.remaining()), ISO_8859_1);
    if (!isOurs(label)) {
      return Optional.empty();
    }
    return Token.use(
        configuration,
        pin,
        token -> {
          Optional<Key> key = key(token, label);
          return key.isEmpty() ? Optional.empty() : open(token, key.get(), nonce, store, sealed);
        });
  }

  /** A record cannot turn psa4j on a key that is some other program's. */
  private static boolean isOurs(String label) {
    return label.matches(Token.LABEL + "(-[0-9a-f]{16})?");
  }

  private static KeyStore contents(Token token) throws GeneralSecurityException, IOException {
    KeyStore keys = KeyStore.getInstance("PKCS11", token.provider);
    keys.load(null, null);
    return keys;
  }

  /** Processes that race make a key each. That does no harm, because a record names its key. */
  private static String findOrCreate(Token token) throws GeneralSecurityException, IOException {
    Optional<String> found =
        Collections.list(contents(token).aliases()).stream()
            .filter(Pkcs11Root::isOurs)
            .min(Comparator.naturalOrder());
    if (found.isEmpty()) {
      KeyGenerator generator = KeyGenerator.getInstance("AES", token.provider);
      generator.init(256, Secrets.random());
      generator.generateKey();
    }
    return found.orElse(token.newLabel);
  }

  private static Optional<Key> key(Token token, String label)
      throws GeneralSecurityException, IOException {
    KeyStore keys = contents(token);
    if (!keys.containsAlias(label)) {
      return Optional.empty();
    }
    Key key = keys.getKey(label, null);
    // SunPKCS11 tells sensitive from unextractable only in a key's description.
    if (key == null
        || !key.getAlgorithm().equals("AES")
        || key.getFormat() != null
        || key.toString().matches("(?s).*(not sensitive|, extractable).*")) {
      throw token.failure(
          Status.NOT_PERMITTED,
          "its key %s is not an AES key that is sensitive and cannot be extracted"
              .formatted(Text.quote(label)),
          "Give it those attributes, or delete it if it has sealed no store");
    }
    return Optional.of(key);
  }

  private static Optional<byte[]> open(
      Token token, Key key, byte[] nonce, UUID store, byte[] sealed)
      throws GeneralSecurityException {
    try {
      return Optional.of(gcm(token, Cipher.DECRYPT_MODE, key, nonce, store, sealed));
    } catch (BadPaddingException e) {
      return Optional.empty();
    }
  }

  private static byte[] gcm(Token token, int mode, Key key, byte[] nonce, UUID store, byte[] input)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding", token.provider);
    cipher.init(mode, key, new GCMParameterSpec(8 * JdkCrypto.TAG_LENGTH, nonce), Secrets.random());
    cipher.updateAAD(Encoding.uuid(store));
    return cipher.doFinal(input);
  }

  @Override
  public void close() {
    Secrets.wipe(pin);
  }
}
