package io.psa4j.cli.entries;

import io.psa4j.admin.KeyImport;
import io.psa4j.cli.common.Terminal;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The questions of an import, and a count that is written over and over on one line, where a person
 * is watching many keys go by.
 */
final class ImportDialog implements KeyImport.Dialog, AutoCloseable {
  static final int MANY = 50;

  private final Terminal terminal;

  /** Asked only when there is something to show, because the answer may take a process. */
  private @Nullable Boolean watched;

  private int width;

  ImportDialog(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Map<String, String> environment() {
    return terminal.environment();
  }

  @Override
  public char @Nullable [] password(String question) throws IOException {
    clear();
    return terminal.input().secret(question + ": ");
  }

  @Override
  public void progress(String step, int done, int total) {
    if (total < MANY || (done % Math.max(1, total / 200) != 0 && done != total)) {
      return;
    }
    if (watched == null) {
      watched = terminal.input().isTyped();
    }
    if (watched) {
      show(step + " " + done + " of " + total);
    }
  }

  private void show(String line) {
    terminal.err().print("\r" + line + " ".repeat(Math.max(0, width - line.length())));
    terminal.err().flush();
    width = line.length();
  }

  /** Makes room for a question, a result or an error. */
  void clear() {
    if (width > 0) {
      show("");
      show("");
    }
  }

  @Override
  public void close() {
    clear();
  }
}
