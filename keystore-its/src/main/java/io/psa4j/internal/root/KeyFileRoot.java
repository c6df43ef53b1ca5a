package io.psa4j.internal.root;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;

/** A root key in a file: random bytes, or random text such as base64. */
public final class KeyFileRoot implements ClosableRootKey {
  private static final int MIN_LENGTH = 32;
  private static final int MAX_LENGTH = 1 << 14;

  private static final byte[] MAGIC = "PSA4J".getBytes(US_ASCII);

  private final byte[] key;
  private final RootKey wrapper;
  private final boolean isPsa4jFile;

  private KeyFileRoot(byte[] key, boolean isPsa4jFile) {
    this.key = key;
    this.isPsa4jFile = isPsa4jFile;
    this.wrapper = new RandomKeyRoot(RootKind.KEY_FILE, key);
  }

  /**
   * Reads the file. It is never created: in a container, a new one would be lost with the store.
   */
  public static KeyFileRoot read(Path file) throws PsaException {
    String howToMake =
        "For a new key, write 32 random bytes to it, as 'openssl rand -base64 32' does.";
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_LENGTH + 1);
    } catch (IOException e) {
      throw new PsaException(
          Status.STORAGE_FAILURE,
          "Cannot read the key file (psa.rootKey) at %s (%s). Check the path and its permissions. %s"
              .formatted(Text.quote(file), Text.describe(e), howToMake),
          e);
    }
    byte[] secret = canonical(bytes);
    try {
      if (secret.length < MIN_LENGTH || bytes.length > MAX_LENGTH) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "The key file (psa.rootKey) at %s is too %s: it must hold %s to %s bytes. %s"
                .formatted(
                    Text.quote(file),
                    bytes.length > MAX_LENGTH ? "long" : "short",
                    MIN_LENGTH,
                    MAX_LENGTH,
                    howToMake));
      }
      return new KeyFileRoot(
          JdkCrypto.sha256(secret), Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length));
    } finally {
      Secrets.wipe(bytes);
      Secrets.wipe(secret);
    }
  }

  /**
   * ASCII text counts without its white space and its encoding, which editors and secret stores
   * change. Anything else counts as it is.
   */
  private static byte[] canonical(byte[] bytes) {
    String text;
    try {
      text = Text.decode(bytes);
    } catch (CharacterCodingException e) {
      return bytes;
    }
    String squeezed = text.replaceAll("[\\s\\h]", "");
    return squeezed.matches("\\p{Graph}*") ? squeezed.getBytes(US_ASCII) : bytes;
  }

  @Override
  public byte[] wrap(byte[] masterKey, UUID store) throws PsaException {
    if (isPsa4jFile) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The key file (psa.rootKey) is one of psa4j's own files, and its next change would lock"
              + " the store for good. Use a file of 32 random bytes, as 'openssl rand -base64 32'"
              + " makes.");
    }
    return wrapper.wrap(masterKey, store);
  }

  @Override
  public Optional<byte[]> unwrap(byte[] record, UUID store) throws PsaException {
    RootKind.KEY_FILE.require(record);
    return wrapper.unwrap(record, store);
  }

  @Override
  public void close() {
    Secrets.wipe(key);
  }
}
