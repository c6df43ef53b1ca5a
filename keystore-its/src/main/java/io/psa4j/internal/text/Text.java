package io.psa4j.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.HexFormat;
import java.util.Objects;
import java.util.regex.Pattern;

/** Decodes what users save, and makes what they typed safe to put in a message. */
public final class Text {
  private static final int MAX_QUOTED = 300;
  private static final Pattern EDGE_SPACE = Pattern.compile("^[\\s\\h]+|(?<![\\s\\h])[\\s\\h]+$");

  private Text() {}

  /** Returns the value in quotes, escaped and cut to a readable length. */
  public static String quote(Object value) {
    String text = value.toString();
    if (text.codePointCount(0, text.length()) > MAX_QUOTED) {
      text = text.substring(0, text.offsetByCodePoints(0, MAX_QUOTED)) + "...";
    }
    return "'" + printable(text) + "'";
  }

  /** Escapes every character that could move the cursor, reorder a line or hide in it. */
  public static String printable(String text) {
    StringBuilder out = new StringBuilder(text.length());
    text.codePoints()
        .forEach(
            c -> {
              switch (Character.getType(c)) {
                case Character.CONTROL,
                    Character.FORMAT,
                    Character.SURROGATE,
                    Character.LINE_SEPARATOR,
                    Character.PARAGRAPH_SEPARATOR -> {
                  for (char unit : Character.toChars(c)) {
                    out.append("\\u").append(HexFormat.of().toHexDigits(unit));
                  }
                }
                default -> out.appendCodePoint(c);
              }
            });
    return out.toString();
  }

  /** Removes white space, no-break spaces included, from both ends. */
  public static String strip(String text) {
    return EDGE_SPACE.matcher(text).replaceAll("");
  }

  /** Decodes UTF-8 or UTF-16, with or without a byte-order mark. */
  public static String decode(byte[] bytes) throws CharacterCodingException {
    Charset charset = UTF_8;
    if (bytes.length >= 2) {
      if ((bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe) || bytes[1] == 0) {
        charset = StandardCharsets.UTF_16LE;
      } else if ((bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff) || bytes[0] == 0) {
        charset = StandardCharsets.UTF_16BE;
      }
    }
    String text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    return text.startsWith("\ufeff") ? text.substring(1) : text;
  }

  /** Says what went wrong with a file; the JDK's own message is often only the path. */
  public static String describe(IOException e) {
    if (e instanceof FileSystemException failure && failure.getReason() == null) {
      String reason =
          e instanceof NoSuchFileException
              ? "no such file or directory"
              : e instanceof AccessDeniedException
                  ? "permission denied"
                  : e instanceof FileAlreadyExistsException
                      ? "a file is in the way"
                      : e instanceof NotDirectoryException ? "not a directory" : "cannot be used";
      return printable(failure.getFile() + ": " + reason);
    }
    return printable(Objects.toString(e.getMessage(), e.getClass().getSimpleName()));
  }
}
