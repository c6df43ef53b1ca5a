package io.psa4j.internal.root;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.support.BouncyCastle;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.security.MessageDigest;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;
import org.jspecify.annotations.Nullable;

/** A root key derived from a password with Argon2id. Closing it wipes the password. */
public final class PasswordRoot implements ClosableRootKey {
  public static final String VARIABLE = "PSA_PASSWORD";

  private static final int MEMORY_KIB = 19 * 1024;
  private static final int PASSES = 2;

  // A record is read before anything can authenticate it, so what it may ask for is bounded.
  private static final int MAX_MEMORY_KIB = 256 * 1024;
  private static final int MAX_PASSES = 10;

  private static final int SALT_LENGTH = 16;
  private static final int PARAMETERS_LENGTH = 1 + 4 + 4 + SALT_LENGTH;
  private static final int RECORD_LENGTH =
      PARAMETERS_LENGTH + JdkCrypto.KEY_LENGTH + JdkCrypto.TAG_LENGTH;

  /** Stretches a password into a key. */
  public interface Hash {
    byte[] derive(byte[] password, byte[] salt, int memoryKib, int passes);
  }

  public static final Hash ARGON2ID = PasswordRoot::argon2id;

  /** What files, shells and the clipboard leave around a password. Each costs a hash to try. */
  private static final List<String> PADDINGS =
      List.of("%s", "%s\n", "%s\r\n", "%s\r", "%s ", " %s");

  private final byte[] password;
  private final Hash hash;

  public PasswordRoot(byte[] password, Hash hash) {
    this.password = password;
    this.hash = hash;
  }

  /** Returns whether the caller gave a password. Some callers pass an empty one for none. */
  public static boolean isGiven(char @Nullable [] password) {
    return password != null && password.length > 0;
  }

  /** Returns whether {@link #bytesOf} would find a password. */
  public static boolean isAvailable(char @Nullable [] password) {
    return isGiven(password) || isGiven(fromEnvironment());
  }

  /**
   * Returns the given password or, where none is given, the environment's, in NFC and UTF-8. The
   * caller wipes it.
   */
  public static byte[] bytesOf(char @Nullable [] password) throws PsaException {
    char[] chosen = isGiven(password) ? password : fromEnvironment();
    if (chosen == null || chosen.length == 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "No store password was given. Pass one that is not empty, or set " + VARIABLE + ".");
    }
    return encode(CharBuffer.wrap(chosen));
  }

  private static char @Nullable [] fromEnvironment() {
    String value = System.getenv(VARIABLE);
    return value == null ? null : value.toCharArray();
  }

  private static byte[] encode(CharBuffer password) throws PsaException {
    // U+FFFD is what the JVM makes of every byte that the locale cannot decode. Accepting it would
    // seal a store under a weaker password than the one typed, and one that no other locale gives.
    if (password
        .codePoints()
        .anyMatch(c -> c == 0xfffd || Character.getType(c) == Character.SURROGATE)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The password has characters that could not be decoded. Run with a UTF-8 locale, such as"
              + " LC_ALL=C.UTF-8.");
    }
    // Normalizing makes a String, which cannot be wiped; ASCII needs none.
    ByteBuffer encoded =
        password.chars().allMatch(c -> c < 0x80)
            ? UTF_8.encode(password)
            : UTF_8.encode(Normalizer.normalize(password, Normalizer.Form.NFC));
    byte[] bytes = Encoding.take(encoded, encoded.remaining());
    encoded.clear().put(new byte[encoded.capacity()]);
    return bytes;
  }

  /** Refuses, as a new password, what is left of an array that its owner has cleared. */
  public void requireNotWiped() throws PsaException {
    if (IntStream.range(0, password.length).allMatch(i -> password[i] == 0 || password[i] == ' ')) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The password for saving is all zeros or spaces, so it did not become the store's. Clear"
              + " the array only after store, or pass null to keep the password.");
    }
  }

  /** Returns a test of whether a later password is this one, which does not keep the password. */
  public Predicate<PasswordRoot> recognizer() {
    byte[] key = Secrets.random(JdkCrypto.KEY_LENGTH);
    byte[] print = JdkCrypto.hmac(key).doFinal(password);
    return other -> MessageDigest.isEqual(print, JdkCrypto.hmac(key).doFinal(other.password));
  }

  @Override
  public byte[] wrap(byte[] masterKey, UUID store) throws PsaException {
    byte[] salt = Secrets.random(SALT_LENGTH);
    byte[] key = derive(MEMORY_KIB, PASSES, salt);
    return ByteBuffer.allocate(RECORD_LENGTH)
        .put(RootKind.PASSWORD.code())
        .putInt(MEMORY_KIB)
        .putInt(PASSES)
        .put(salt)
        .put(new JdkCrypto.OneTimeCipher().seal(key, Encoding.uuid(store), masterKey))
        .array();
  }

  @Override
  public Optional<byte[]> unwrap(byte[] record, UUID store) throws PsaException {
    RootKind.PASSWORD.require(record);
    if (record.length != RECORD_LENGTH) {
      return Optional.empty();
    }
    ByteBuffer in = ByteBuffer.wrap(record).position(1);
    int memory = in.getInt();
    int passes = in.getInt();
    if (memory < MEMORY_KIB || memory > MAX_MEMORY_KIB || passes < PASSES || passes > MAX_PASSES) {
      throw new PsaException(
          StoreFault.DAMAGED,
          ("The store is damaged: it asks for a key derivation (%s KiB, %s passes) that psa4j"
                  + " never writes. Use a backup, or 'psa recover' for a key store file.")
              .formatted(Integer.toUnsignedLong(memory), Integer.toUnsignedLong(passes)));
    }
    byte[] key = derive(memory, passes, Encoding.take(in, SALT_LENGTH));
    byte[] wrapped = Encoding.take(in, in.remaining());
    return Optional.ofNullable(
        new JdkCrypto.OneTimeCipher().open(key, Encoding.uuid(store), wrapped));
  }

  /** Returns whether this wrong password would unwrap a record with other white space around it. */
  public boolean missesByWhiteSpace(byte[] record, UUID store) throws PsaException {
    byte[] bare = stripped();
    try {
      for (String padding : PADDINGS) {
        String[] ends = padding.split("%s", -1);
        byte[] guess =
            ByteBuffer.allocate(ends[0].length() + bare.length + ends[1].length())
                .put(ends[0].getBytes(UTF_8))
                .put(bare)
                .put(ends[1].getBytes(UTF_8))
                .array();
        try (PasswordRoot other = new PasswordRoot(guess, hash)) {
          Optional<byte[]> key =
              guess.length == 0 || Arrays.equals(guess, password)
                  ? Optional.empty()
                  : other.unwrap(record, store);
          if (key.isPresent()) {
            Secrets.wipe(key.get());
            return true;
          }
        }
      }
      return false;
    } finally {
      Secrets.wipe(bare);
    }
  }

  private byte[] stripped() {
    CharBuffer text = UTF_8.decode(ByteBuffer.wrap(password));
    while (text.hasRemaining() && isBlank(text.get(text.position()))) {
      text.get();
    }
    while (text.hasRemaining() && isBlank(text.get(text.limit() - 1))) {
      text.limit(text.limit() - 1);
    }
    ByteBuffer encoded = UTF_8.encode(text);
    byte[] bytes = Encoding.take(encoded, encoded.remaining());
    text.clear().put(new char[text.capacity()]);
    encoded.clear().put(new byte[encoded.capacity()]);
    return bytes;
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\ufeff';
  }

  private byte[] derive(int memoryKib, int passes, byte[] salt) throws PsaException {
    if (1024L * memoryKib > Runtime.getRuntime().maxMemory() / 4 * 3) {
      throw new PsaException(
          Status.INSUFFICIENT_MEMORY,
          "Unlocking the store takes %s MiB, more than this heap can spare. Raise -Xmx."
              .formatted(memoryKib / 1024));
    }
    try {
      return hash.derive(password, salt, memoryKib, passes);
    } catch (LinkageError | SecurityException e) {
      throw BouncyCastle.explain(e);
    }
  }

  private static byte[] argon2id(byte[] password, byte[] salt, int memoryKib, int passes) {
    Argon2BytesGenerator argon2 = new Argon2BytesGenerator();
    argon2.init(
        new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
            .withVersion(Argon2Parameters.ARGON2_VERSION_13)
            .withMemoryAsKB(memoryKib)
            .withIterations(passes)
            .withParallelism(1)
            .withSalt(salt)
            .build());
    byte[] key = new byte[JdkCrypto.KEY_LENGTH];
    argon2.generateBytes(password, key);
    return key;
  }

  @Override
  public void close() {
    Secrets.wipe(password);
  }
}
