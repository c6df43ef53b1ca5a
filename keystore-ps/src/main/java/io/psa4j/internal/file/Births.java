package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Notices key store files that were created at the same time. Two keytools that both find no file
 * each make a store, and the later overwrites the earlier. Two such stores are rivals until each
 * has been loaded again, or is found at its own path.
 */
final class Births {
  private static final String BORN = "born";
  private static final String RIVAL = "rival";

  /** How long a keytool may wait at its prompts. */
  private static final Duration REMEMBERED = Duration.ofDays(1);

  private final AnchorFolder folder;

  /** A program knows what it does with its own stores, and keytool loads its own once more. */
  private final Set<UUID> own = ConcurrentHashMap.newKeySet();

  Births(AnchorFolder folder) {
    this.folder = folder;
  }

  /** Notes the first save of a store, which was begun at the given time. */
  void note(UUID id, Instant began) throws PsaException {
    own.add(id);
    folder.locked(
        () -> {
          long now = folder.host().clock().millis();
          for (AnchorFolder.Note other : folder.notes(BORN)) {
            long saved = other.detail().matches("\\d{1,18}") ? Long.parseLong(other.detail()) : 0;
            if (Math.abs(now - saved) > REMEMBERED.toMillis()) {
              folder.delete(List.of(other.path()));
            } else if (saved > began.toEpochMilli() && saved <= now && !own.contains(other.id())) {
              mark(id, RIVAL + "-" + other.id());
              mark(other.id(), RIVAL + "-" + id);
            }
          }
          mark(id, BORN + "-" + now);
        });
  }

  private void mark(UUID id, String kind) throws IOException {
    folder.disk().create(folder.path(id, kind)).close();
  }

  /** Returns the rivals of a store that has been loaded, if they have not been seen since. */
  List<UUID> unseenRivals(UUID id) throws IOException, PsaException {
    List<UUID> unseen = new ArrayList<>();
    if (!own.contains(id)) {
      for (AnchorFolder.Note note : folder.notes(RIVAL)) {
        UUID rival = note.id().equals(id) ? UUID.fromString(note.detail()) : null;
        Anchor.Head head = rival == null ? null : folder.anchor(rival).read().orElse(null);
        if (head != null && new Whereabouts(folder).holderOf(head) == null) {
          unseen.add(head.store());
        }
      }
    }
    return unseen;
  }

  /** Notes that a store has been loaded, and so was not lost. */
  void seen(UUID id) throws IOException {
    if (!own.contains(id)) {
      folder.delete(
          folder.notes(RIVAL).stream()
              .filter(note -> note.detail().equals(id.toString()))
              .map(AnchorFolder.Note::path)
              .toList());
    }
  }
}
