package io.psa4j.cli.common;

import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;

/** Where answers come from. Both kinds of question return null at the end of the input. */
public interface Input {
  /** Returns whether a person types the answers. */
  boolean isTyped();

  @Nullable String line(String prompt) throws IOException;

  /** Reads a line without showing it. */
  char @Nullable [] secret(String prompt) throws IOException;

  /** Input and output are both on a terminal. */
  record OfConsole(Console console, PrintWriter prompts) implements Input {
    @Override
    public boolean isTyped() {
      return true;
    }

    @Override
    public @Nullable String line(String prompt) {
      prompts.print(prompt);
      prompts.flush();
      return console.readLine();
    }

    @Override
    public char @Nullable [] secret(String prompt) {
      return console.readPassword("%s", prompt);
    }
  }

  /** Answers come from a file or a pipe. */
  record OfStream(BufferedReader in, PrintWriter prompts) implements Input {
    @Override
    public boolean isTyped() {
      return false;
    }

    @Override
    public @Nullable String line(String prompt) throws IOException {
      prompts.print(prompt);
      prompts.flush();
      String line = in.readLine();
      prompts.println();
      return line;
    }

    @Override
    public char @Nullable [] secret(String prompt) throws IOException {
      String line = line(prompt);
      return line == null ? null : line.toCharArray();
    }
  }
}
