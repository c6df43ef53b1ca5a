package io.psa4j.internal.medium;

import io.psa4j.PsaException;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;

/** One of psa4j's own media, which can do more for a busy store than {@link Medium} asks. */
public interface SharedMedium extends Medium {

  /** A log whose holder can let the next writer in before its action ends. */
  interface Turn {
    /**
     * Like {@link Log#sync}, for a log that is durable but for the commit that was last appended.
     * It does nothing if that commit's writer has vouched for it.
     */
    void syncAppended(Anchor.Head last) throws IOException;

    /**
     * Vouches that a commit is durable, and lets the next writer in. The log is then off limits.
     */
    void pass(Anchor.Head last) throws IOException;
  }

  /** Like {@link #exclusively}, but if someone has the lock it runs nothing and returns false. */
  boolean ifFree(Action<?> action) throws IOException, PsaException;

  /**
   * Like {@link #exclusively}, for a commit. The log may be a {@link Turn}, and the last writer may
   * still be advancing the anchor.
   *
   * @param meanwhile may be run during a long wait, to shorten the turn
   */
  default <T> T inTurn(Action<T> action, Runnable meanwhile) throws IOException, PsaException {
    return exclusively(action);
  }

  /**
   * Returns false if a failover could still lose a commit that has been read here, and that its
   * writer was never told of. It waits only briefly.
   */
  default boolean isReplicated() {
    return true;
  }

  /** Runs {@link #ifFree} on any medium. An application's own may wait. */
  static boolean ifFree(Medium medium, Action<?> action) throws IOException, PsaException {
    if (medium instanceof SharedMedium shared) {
      return shared.ifFree(action);
    }
    medium.exclusively(action);
    return true;
  }
}
