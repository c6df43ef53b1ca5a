package io.psa4j.internal.wiring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.store.Locator;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Remembers where the path in {@code psa.store} led. The anchor goes by the store's real place, so
 * it cannot tell that a link on the way has moved.
 *
 * @param note the file, beside the anchors of key store files, that holds the real place
 * @param ifReal the anchor that the store had if the path once had no link in it; null if it has
 *     none now
 */
record PathTrail(Disk disk, Path note, String stated, String real, @Nullable Anchor ifReal)
    implements Locator {
  private static final int MAX_LENGTH = 1 << 16;

  @Override
  public @Nullable String formerPlace() throws PsaException {
    String noted = noted();
    if (noted != null) {
      return noted.equals(real) ? null : noted;
    }
    return ifReal != null && ifReal.read().filter(head -> head.generation() > 0).isPresent()
        ? stated
        : null;
  }

  /** Whoever may only read goes on without. */
  @Override
  public void note(UUID store) {
    String noted = noted();
    if (noted == null ? ifReal != null : !noted.equals(real)) {
      try {
        DurableFiles.createDirectories(disk, requireNonNull(note.getParent()));
        DurableFiles.replace(disk, note, out -> out.write(real.getBytes(UTF_8)));
      } catch (IOException | PsaException e) {
        // The next process that may write there makes the note.
      }
    }
  }

  private @Nullable String noted() {
    try {
      return disk.exists(note)
          ? new String(DurableFiles.read(disk, note, MAX_LENGTH), UTF_8)
          : null;
    } catch (IOException e) {
      return null;
    }
  }
}
