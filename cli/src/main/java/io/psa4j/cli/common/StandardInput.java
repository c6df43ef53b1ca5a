package io.psa4j.cli.common;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import org.jspecify.annotations.Nullable;

/**
 * Standard input when the JDK has no {@code Console}.
 *
 * <p>That is so whenever output is redirected, as in {@code psa list | less}. The password is then
 * still typed at a terminal, and only {@code stty} can keep it off the screen.
 */
record StandardInput(Input.OfStream stream) implements Input {
  @Override
  public boolean isTyped() {
    return stty("-g") != null;
  }

  @Override
  public @Nullable String line(String prompt) throws IOException {
    return stream.line(prompt);
  }

  @Override
  public char @Nullable [] secret(String prompt) throws IOException {
    String modes = stty("-g");
    if (modes == null) {
      return stream.secret(prompt);
    }
    Thread onInterrupt = new Thread(() -> stty(modes));
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    try {
      stty("-echo");
      return stream.secret(prompt);
    } finally {
      stty(modes);
      Runtime.getRuntime().removeShutdownHook(onInterrupt);
    }
  }

  /** Returns what stty prints, or null if there is no stty or standard input is no terminal. */
  private static @Nullable String stty(String argument) {
    try {
      Process stty =
          new ProcessBuilder("stty", argument)
              .redirectInput(Redirect.INHERIT)
              .redirectError(Redirect.DISCARD)
              .start();
      String output = new String(stty.getInputStream().readAllBytes(), US_ASCII);
      return stty.onExit().join().exitValue() == 0 ? output.strip() : null;
    } catch (IOException e) {
      return null;
    }
  }
}
