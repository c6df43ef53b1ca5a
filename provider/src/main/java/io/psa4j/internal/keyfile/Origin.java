package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.support.BouncyCastle;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;

/**
 * Where something was found, for messages.
 *
 * @param source a file's quoted name, or words such as "The key"
 * @param part such as "line 3" or "entry 'server'"; null for the file as a whole
 */
public record Origin(String source, @Nullable String part) {
  /** Work on untrusted bytes. */
  interface Parsing {
    void run() throws IOException, GeneralSecurityException;
  }

  Origin at(String inner) {
    return new Origin(source, inner);
  }

  Origin entry(@Nullable String name) {
    return name == null ? this : at("entry " + Text.quote(name));
  }

  /** Returns the refusal of what is here. The problem is a sentence without its subject. */
  PsaException refuse(String problem) {
    return new PsaException(Status.INVALID_ARGUMENT, this + " " + problem);
  }

  PsaException damaged() {
    return refuse("is damaged or cut short. Copy it again from where it came, byte for byte.");
  }

  /** Returns a refusal that does not say where, with this place in front. */
  public PsaException blame(PsaException e) {
    return new PsaException(e.status(), this + ": " + e.getMessage(), e);
  }

  /** Takes a parser's many exceptions for damage. Their messages may quote a key, and are lost. */
  void parse(Parsing parsing) throws PsaException {
    try {
      parsing.run();
    } catch (PsaException e) {
      throw e;
    } catch (LinkageError | SecurityException e) {
      throw BouncyCastle.explain(e);
    } catch (IOException | GeneralSecurityException | RuntimeException | StackOverflowError e) {
      // The JDK's parsers follow any depth of nesting.
      throw damaged();
    }
  }

  @Override
  public String toString() {
    return source + (part == null ? "" : " (" + part + ")");
  }
}
