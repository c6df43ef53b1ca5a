package io.psa4j.internal.backend.pkcs11;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.ProviderException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import javax.crypto.KeyGenerator;
import org.jspecify.annotations.Nullable;

/** A root key that is an AES key in a PKCS#11 token, which it never leaves. */
public final class Pkcs11Root implements ClosableRootKey {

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

  /**
   * Describes the token that a file chooses for a root record, which may be empty, without its PIN,
   * or throws its problem.
   */
  public static String checkUp(Path configuration, byte[] record) throws PsaException {
    Predicate<String> isItsToken =
        RootKind.of(record) == RootKind.PKCS11 && record.length > TokenMark.LENGTH
            ? TokenMark.labelOf(Arrays.copyOfRange(record, 1, record.length))
            : null;
    return TokenFile.use(
        configuration,
        file -> {
          Token token = file.token(isItsToken);
          SlotReport slot = token.slot;
          if (slot.flags().contains("CKF_USER_PIN_LOCKED")) {
            throw token.pinLocked();
          }
          if (!slot.isInitialized()) {
            throw token.failure(
                Status.BAD_STATE,
                "its slot holds no token that is initialized",
                "Plug the right one in, and name it with tokenLabel in that file");
          }
          return "The PKCS#11 token %s.%s%s 'psa verify' tries its PIN and its key."
              .formatted(
                  slot.quotedLabel(),
                  slot.flags().contains("CKF_USER_PIN_FINAL_TRY")
                      ? " One more wrong PIN locks it."
                      : "",
                  file.goesByPosition()
                      ? " It is chosen by its position, which moves as tokens come and go: name it"
                          + " with tokenLabel."
                      : "");
        });
  }

  @Override
  public byte[] wrap(byte[] masterKey, UUID store) throws PsaException {
    return TokenFile.use(
        configuration,
        file ->
            file.token()
                .loggedIn(
                    pin,
                    token -> {
                      String label = findOrCreate(token);
                      Key key =
                          key(token, label)
                              .orElseThrow(
                                  () -> new IOException("it does not keep the key that it made"));
                      String failure = "it cannot open what it sealed";
                      for (TokenSeal seal : TokenSeal.values()) {
                        try {
                          byte[] sealed = seal.seal(token, key, masterKey, store);
                          byte[] again = seal.open(token, key, sealed, store).orElse(new byte[0]);
                          boolean same =
                              sealed.length == seal.length
                                  && MessageDigest.isEqual(again, masterKey);
                          Secrets.wipe(again);
                          if (same) {
                            return ByteBuffer.allocate(1 + sealed.length + label.length())
                                .put(RootKind.PKCS11.code())
                                .put(sealed)
                                .put(label.getBytes(ISO_8859_1))
                                .array();
                          }
                        } catch (GeneralSecurityException | ProviderException e) {
                          failure = Token.reason(e);
                        }
                      }
                      throw token.failure(
                          Status.HARDWARE_FAILURE,
                          failure,
                          "Use a token that offers AES-GCM or AES-CBC, or another root key");
                    }));
  }

  @Override
  public Optional<byte[]> unwrap(byte[] record, UUID store) throws PsaException {
    RootKind.PKCS11.require(record);
    // No label is long enough to make one kind of record as long as the other.
    TokenSeal seal = record.length > TokenSeal.ENVELOPE.length ? TokenSeal.ENVELOPE : TokenSeal.GCM;
    if (record.length <= seal.length) {
      return Optional.empty();
    }
    ByteBuffer in = ByteBuffer.wrap(record).position(1);
    byte[] sealed = Encoding.take(in, seal.length);
    String label = new String(Encoding.take(in, in.remaining()), ISO_8859_1);
    if (!isOurs(label)) {
      return Optional.empty();
    }
    Predicate<String> isItsToken = TokenMark.labelOf(sealed);
    return TokenFile.use(
        configuration,
        file ->
            file.token(isItsToken)
                .loggedIn(
                    pin,
                    token -> {
                      Optional<Key> key = key(token, label);
                      return key.isEmpty()
                          ? Optional.empty()
                          : seal.open(token, key.get(), sealed, store);
                    }));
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

  @Override
  public void close() {
    Secrets.wipe(pin);
  }
}
