package io.psa4j.internal.keyfile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.key.KeyReference;
import java.io.IOException;
import java.nio.charset.Charset;
import java.security.GeneralSecurityException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The passwords of the sources. Whatever is known is tried before the user is asked.
 *
 * <p>No format records how a password became bytes, and tools differ, so each is tried in several
 * spellings. A format that takes bytes takes the low byte of each character of a spelling.
 */
public final class Passwords {
  /** What a shell hands to OpenSSL where the locale is not UTF-8: Windows, then its console. */
  private static final List<String> CODE_PAGES =
      List.of("windows-1252", "windows-1250", "windows-1251", "IBM437", "IBM850", "IBM866");

  /** Asks the user. */
  public interface Prompt {
    char @Nullable [] ask(String question) throws IOException, PsaException;
  }

  /** A key store can have one password for the file and another for a key in it. */
  enum Kind {
    FILE("PSA_SOURCE_PASSWORD"),
    KEY("PSA_SOURCE_KEY_PASSWORD");

    final String variable;

    Kind(String variable) {
      this.variable = variable;
    }
  }

  /** Opens something with one spelling, or returns null if that is the wrong one. */
  interface Attempt<T> {
    @Nullable T with(String spelling) throws IOException, GeneralSecurityException;
  }

  private final Map<String, String> environment;
  private final Prompt prompt;

  /** The one that last worked comes first, so that each of many keys costs one derivation. */
  private final List<String> known = new ArrayList<>();

  public Passwords(Map<String, String> environment, Prompt prompt) {
    this.environment = environment;
    this.prompt = prompt;
    Set<String> spellings = new LinkedHashSet<>();
    for (Kind kind : Kind.values()) {
      if (!variable(kind).isEmpty()) {
        spellings.addAll(spellings(variable(kind)));
      }
    }
    spellings.add("");
    known.addAll(spellings);
  }

  /**
   * Returns passwords for a source that must have none, and is otherwise refused with some advice.
   */
  static Passwords none(String advice) {
    return new Passwords(
        Map.of(),
        question -> {
          throw new PsaException(Status.INVALID_ARGUMENT, "The key is encrypted. " + advice);
        });
  }

  /** Has the password of reference files tried too. */
  void expectReferences() {
    spellings(KeyReference.password(environment)).stream()
        .filter(each -> !known.contains(each))
        .forEach(each -> known.add(0, each));
  }

  private String variable(Kind kind) {
    return environment.getOrDefault(kind.variable, "");
  }

  <T> T open(Origin origin, Kind kind, Attempt<T> attempt)
      throws IOException, GeneralSecurityException {
    T opened = tryEach(List.copyOf(known), attempt);
    if (opened != null) {
      return opened;
    }
    String password = variable(kind);
    boolean asked = password.isEmpty();
    if (asked) {
      password = ask(origin, kind);
      opened = tryEach(List.copyOf(spellings(password)), attempt);
      if (opened != null) {
        // Another part of the same file may take another spelling.
        spellings(password).stream().filter(each -> !known.contains(each)).forEach(known::add);
        return opened;
      }
    }
    throw origin.refuse(
        password.contains("\ufffd")
            ? "has a password that this locale could not decode. Run with a UTF-8 locale, such as"
                + " LC_ALL=C.UTF-8."
            : "does not open with "
                + (asked ? "that password" : "the password in " + kind.variable)
                + ". It is the wrong password, or else the file is damaged."
                + (asked ? "" : " Correct the variable, or unset it to be asked for each file."));
  }

  private String ask(Origin origin, Kind kind) throws IOException, PsaException {
    char[] answer = prompt.ask((kind == Kind.KEY ? "Key password" : "Password") + " for " + origin);
    if (answer == null || answer.length == 0) {
      throw origin.refuse(
          (kind == Kind.KEY ? "has a password of its own" : "needs a password")
              + ". Type it, or set "
              + kind.variable
              + ".");
    }
    return new String(answer);
  }

  private <T> @Nullable T tryEach(List<String> spellings, Attempt<T> attempt)
      throws IOException, GeneralSecurityException {
    for (String spelling : spellings) {
      T opened = attempt.with(spelling);
      if (opened != null) {
        known.remove(spelling);
        known.add(0, spelling);
        return opened;
      }
    }
    return null;
  }

  private static Set<String> spellings(String password) {
    Set<String> spellings = new LinkedHashSet<>();
    String composed = Normalizer.normalize(password, Normalizer.Form.NFC);
    for (String text :
        List.of(password, composed, Normalizer.normalize(password, Normalizer.Form.NFD))) {
      spellings.add(text);
      // OpenSSL before 1.1.0 and keytool's prompt also take each byte for a character, and keytool
      // then encodes those again.
      spellings.add(bytewise(text, UTF_8));
      spellings.add(bytewise(bytewise(text, UTF_8), UTF_8));
    }
    for (String name : CODE_PAGES) {
      if (Charset.isSupported(name) && Charset.forName(name).newEncoder().canEncode(composed)) {
        spellings.add(bytewise(composed, Charset.forName(name)));
      }
    }
    return spellings;
  }

  private static String bytewise(String text, Charset charset) {
    return new String(text.getBytes(charset), ISO_8859_1);
  }
}
