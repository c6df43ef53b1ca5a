package io.psa4j.internal.support;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.security.CodeSource;

/**
 * Tells when the program's own Bouncy Castle is why something fails. Much works with an older one,
 * so nothing is refused beforehand.
 */
public final class BouncyCastle {
  /** The release against which psa4j is built and tested. */
  public static final String NEEDED = "1.87";

  /** Every release has the first, bc-fips too. The second is the newest class that psa4j uses. */
  private static final String OLDEST = "org.bouncycastle.asn1.ASN1Primitive";

  private static final String NEWEST = "org.bouncycastle.crypto.params.HSSPublicKeyParameters";

  private BouncyCastle() {}

  /**
   * Returns the refusal for a failure that comes of the wrong Bouncy Castle, or throws it on.
   *
   * @param failure a {@link LinkageError}, or the {@link SecurityException} of jars that are mixed
   */
  public static PsaException explain(Throwable failure) {
    String oldest = sourceOf(OLDEST);
    if (!oldest.isEmpty() && oldest.equals(sourceOf(NEWEST))) {
      if (failure instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) failure;
    }
    return new PsaException(
        Status.NOT_SUPPORTED,
        "psa4j needs Bouncy Castle %s or later (org.bouncycastle:bcprov-jdk18on), and finds %s. Upgrade it, or use psa4j-all.jar, which has its own."
            .formatted(NEEDED, oldest.isEmpty() ? "none" : "another in " + oldest),
        failure);
  }

  /** Returns where a class is from, or an empty string if it does not load. */
  private static String sourceOf(String className) {
    try {
      CodeSource source =
          Class.forName(className, false, BouncyCastle.class.getClassLoader())
              .getProtectionDomain()
              .getCodeSource();
      return source == null ? "the JDK's class path" : String.valueOf(source.getLocation());
    } catch (ClassNotFoundException | LinkageError | SecurityException e) {
      return "";
    }
  }
}
