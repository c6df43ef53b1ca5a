package io.psa4j.internal.operator;

import io.psa4j.PsaException;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.support.Secrets;
import java.util.Arrays;
import java.util.Map;

/** A password or a PIN that the user has given. Closing it wipes it. */
public final class Password implements AutoCloseable {
  public static final String VARIABLE = PasswordRoot.VARIABLE;

  private final char[] chars;

  /**
   * Takes over an array, which is empty for a root key that needs none. It refuses what the locale
   * could not decode.
   */
  public Password(char[] chars) throws PsaException {
    this.chars = chars;
    if (chars.length > 0) {
      Secrets.wipe(PasswordRoot.bytesOf(chars));
    }
  }

  /** Returns the password of reference files, which guards no secret. */
  public static String ofReferences(Map<String, String> environment) {
    return KeyReference.password(environment);
  }

  public char[] chars() {
    return chars;
  }

  @Override
  public void close() {
    Arrays.fill(chars, '\0');
  }
}
