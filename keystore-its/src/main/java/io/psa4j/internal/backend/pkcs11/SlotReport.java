package io.psa4j.internal.backend.pkcs11;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.internal.text.Text;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.security.AuthProvider;
import java.security.Provider;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A SunPKCS11 provider, and what it says of its slot before anyone has logged in.
 *
 * <p>The JDK tells a token's label in one way only: it prints it to {@code System.out} while a
 * provider with {@code showInfo} is being made. So that stream is replaced for so long, by one that
 * keeps what this thread prints and passes on the rest.
 *
 * @param label as its bytes, one to a character; null if the slot is empty or the JDK does not say
 * @param flags the token's, by their names
 * @param slots all that hold a token
 */
record SlotReport(AuthProvider provider, @Nullable String label, String flags, List<String> slots) {
  private static final Pattern TOKEN =
      Pattern.compile("(?s)Token info for .*?label: ([^\\r\\n]*).*?flags: ([^\\r\\n]*)");
  private static final Pattern SLOTS = Pattern.compile("Slots with tokens: ([0-9, ]+)");

  static SlotReport of(Provider template, String configuration) {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    AuthProvider provider =
        listening(
            printed,
            () -> (AuthProvider) template.configure(configuration + "\nshowInfo = true\n"));
    String text = printed.toString(UTF_8);
    Matcher token = TOKEN.matcher(text);
    Matcher slots = SLOTS.matcher(text);
    boolean told = token.find();
    return new SlotReport(
        provider,
        told ? token.group(1).replaceFirst("[ \\x00]+$", "") : null,
        told ? token.group(2) : "",
        slots.find() ? List.of(slots.group(1).strip().split(",\\s*")) : List.of());
  }

  boolean isInitialized() {
    return flags.contains("CKF_TOKEN_INITIALIZED");
  }

  /** Returns the label for a message. */
  String quotedLabel() {
    return label == null
        ? "of unknown label"
        : Text.quote(new String(label.getBytes(ISO_8859_1), UTF_8));
  }

  @SuppressWarnings("SystemOut")
  private static <T> T listening(ByteArrayOutputStream printed, Supplier<T> work) {
    PrintStream real = System.out;
    Listener listener = new Listener(real, printed);
    System.setOut(listener);
    try {
      return work.get();
    } finally {
      listener.listensTo = null;
      if (listener.equals(System.out)) {
        System.setOut(real);
      }
    }
  }

  /** SunPKCS11 prints whole lines, so only those are kept. Text reaches the real stream as text. */
  private static final class Listener extends PrintStream {
    private final PrintStream real;
    private final ByteArrayOutputStream printed;
    volatile @Nullable Thread listensTo = Thread.currentThread();

    Listener(PrintStream real, ByteArrayOutputStream printed) {
      super(real, true, UTF_8);
      this.real = real;
      this.printed = printed;
    }

    @Override
    public void print(@Nullable String text) {
      real.print(text);
    }

    @Override
    public void println(@Nullable Object line) {
      println(String.valueOf(line));
    }

    @Override
    public void println(@Nullable String line) {
      if (Thread.currentThread().equals(listensTo)) {
        printed.writeBytes((line + "\n").getBytes(UTF_8));
      } else {
        real.println(line);
      }
    }
  }
}
