package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.text.Text;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads bytes that may be written as hexadecimal or base64. No message repeats them. */
public final class ByteText {
  private static final Pattern PREFIX = Pattern.compile("(?<![0-9a-zA-Z])0[xX]");

  /** What {@code printf("0x%x")} makes of a byte below 16. */
  private static final Pattern ONE_DIGIT =
      Pattern.compile("(?<![0-9a-zA-Z])0[xX](\\p{XDigit})(?![0-9a-zA-Z])");

  private static final Pattern HEX_FILLER = Pattern.compile("[\\s\\h,:;{}\\[\\]\"']");
  private static final Pattern BASE64_FILLER = Pattern.compile("[\\s\\h\"']");

  private ByteText() {}

  /** Returns the text that a file holds, or null if it is binary. */
  static @Nullable String text(byte[] file) {
    // Two bytes of UTF-16 make a character of almost anything, so it must be mostly ASCII.
    try {
      String text = Text.decode(file);
      return text.chars().noneMatch(c -> c < '\t')
              && 4 * text.chars().filter(c -> c < 0x7f).count() >= 3L * text.length()
          ? text
          : null;
    } catch (CharacterCodingException e) {
      return null;
    }
  }

  /** Reads hexadecimal that is plain, spaced or a C array; or returns null. */
  public static byte @Nullable [] hex(String text) {
    String digits = PREFIX.matcher(ONE_DIGIT.matcher(text).replaceAll("0$1")).replaceAll("");
    try {
      return HexFormat.of().parseHex(HEX_FILLER.matcher(digits).replaceAll(""));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** Reads either alphabet, with or without padding and line breaks; or returns null. */
  public static byte @Nullable [] base64(String text) {
    try {
      return Base64.getDecoder()
          .decode(BASE64_FILLER.matcher(text).replaceAll("").replace('-', '+').replace('_', '/'));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /**
   * Returns the bytes of a file that is binary, hexadecimal or base64. Text that could be either is
   * hexadecimal; the base64 of a token, a key or a point never is.
   *
   * @param what names the file in a message, as in "The token"
   */
  public static byte[] decode(byte[] file, String what) throws PsaException {
    String text = text(file);
    if (text == null) {
      return file.clone();
    }
    byte[] bytes = hex(text);
    if (bytes == null) {
      bytes = base64(text);
    }
    if (bytes == null || bytes.length == 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          what
              + (bytes == null
                  ? " is text, but neither hexadecimal nor base64. Check that it is whole, and"
                      + " remove what stands around it."
                  : " is empty. Check the file."));
    }
    return bytes;
  }
}
