package io.psa4j.conformance.platform;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The installed {@code openssl} command, of version 3.0 or later, in a folder. */
public final class OpenSsl {
  private final Path folder;

  /** Skips the test where the command is not installed, but never in CI. */
  public OpenSsl(Path folder) {
    Programs.require("openssl");
    this.folder = folder;
  }

  /** Writes a file that later command lines can name. */
  public void write(String name, byte[] contents) throws IOException {
    Files.write(folder.resolve(name), contents);
  }

  /**
   * Returns the output of a command that must succeed. The line is a format, in which arrays appear
   * in hexadecimal, and is then split at spaces.
   */
  public byte[] run(byte[] input, String line, Object... arguments) throws IOException {
    Object[] words =
        Stream.of(arguments)
            .map(word -> word instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : word)
            .toArray();
    List<String> command = List.of(("openssl " + line.formatted(words)).split(" +"));
    return Programs.run(Programs.prepare(folder, Map.of(), command), input)
        .done()
        .getBytes(ISO_8859_1);
  }

  /** The same for a command that reads no input. */
  public byte[] run(String line, Object... arguments) throws IOException {
    return run(new byte[0], line, arguments);
  }
}
