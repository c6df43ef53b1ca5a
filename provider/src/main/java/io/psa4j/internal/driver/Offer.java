package io.psa4j.internal.driver;

import io.psa4j.internal.format.KeyData;
import io.psa4j.keys.Algorithm;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a driver can do.
 *
 * @param primitive the interface of {@link Primitive} that it provides
 * @param priority of the offers that take an algorithm and a key, the highest wins
 */
public record Offer<P extends Primitive>(Class<P> primitive, int priority, Preparer<P> preparer) {
  /** Makes a key ready for an algorithm. */
  public interface Preparer<P> {
    /**
     * Returns the primitive, or null to decline. The core has checked that the key fits the
     * algorithm, and wipes it after this call. For a verifier it passes the public key.
     */
    @Nullable P prepare(Algorithm algorithm, KeyData key) throws GeneralSecurityException;
  }
}
