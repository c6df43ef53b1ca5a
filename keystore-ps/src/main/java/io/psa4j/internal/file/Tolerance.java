package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What comes of an anchor that cannot be used, for whatever reason: one warning, or under {@code
 * psa.strictAnchor} a refusal.
 */
final class Tolerance {
  private final AnchorFolder folder;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  Tolerance(AnchorFolder folder) {
    this.folder = folder;
  }

  /** Makes a note that nothing depends on. */
  static void quietly(AnchorFolder.Change change) {
    try {
      change.run();
    } catch (IOException | PsaException e) {
      // Tracking the file has warned of such an anchor, or will.
    }
  }

  /** Changes the anchor, and returns false if that cannot be done and need not be. */
  boolean attempt(UUID id, AnchorFolder.Change change) throws PsaException {
    try {
      if (!folder.anchor(id).isWritable()) {
        throw new PsaException(
            Status.STORAGE_FAILURE,
            "The anchor at %s is read-only. Point %s at a writable directory."
                .formatted(Text.quote(folder.directory()), folder.setting()));
      }
      change.run();
      return true;
    } catch (IOException e) {
      tolerate(folder.failure(e));
    } catch (PsaException e) {
      tolerate(e);
    }
    return false;
  }

  /** Throws a failure of the anchor if it counts, and else warns of it. */
  void tolerate(PsaException e) throws PsaException {
    if (e.fault().isPresent()) {
      throw e;
    }
    if (folder.settings().strictAnchor()) {
      throw new PsaException(e.status(), e.getMessage() + " Or turn psa.strictAnchor off.", e);
    }
    warnOnce(
        "anchor",
        e.getMessage()
            + " Until then an older copy of a key store file may go unnoticed, and a save leaves no"
            + " recovery copy.");
  }

  void warnOnce(String subject, String message) {
    if (warned.add(subject)) {
      System.getLogger("io.psa4j").log(Level.WARNING, message);
    }
  }
}
