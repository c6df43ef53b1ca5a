package io.psa4j.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Where each key store file has been seen. The {@code psa} command knows; a KeyStore has only a
 * stream, and finds its file where the system lists those that are open.
 */
record Whereabouts(AnchorFolder folder) {
  private static final String KIND = "at";

  /** A program that saves to a temporary name leaves a note each time. */
  private static final int MAX_GONE = 8;

  /** Returns a name that stands for a path, by whichever link it is reached. */
  UUID nameOf(Path file) throws IOException {
    return UUID.nameUUIDFromBytes(folder.disk().canonical(file).toString().getBytes(UTF_8));
  }

  private List<AnchorFolder.Note> notesOf(Path file) throws IOException {
    String name = nameOf(file).toString();
    return folder.notes(KIND).stream().filter(note -> note.detail().equals(name)).toList();
  }

  /** Returns the id that was last seen at a path, or null. */
  @Nullable UUID idAt(Path file) throws IOException {
    List<AnchorFolder.Note> notes = notesOf(file);
    return notes.size() == 1 ? notes.get(0).id() : null;
  }

  void note(Path file, UUID id) throws IOException, PsaException {
    // Someone may look at a recovery copy, which is no place where the file is in use.
    boolean isCopy =
        folder.disk().canonical(file).equals(folder.disk().canonical(folder.path(id, "copy")));
    if (!isCopy && !id.equals(idAt(file))) {
      folder.locked(
          () -> {
            folder.delete(notesOf(file).stream().map(AnchorFolder.Note::path).toList());
            dropGone(id);
            folder.write(
                folder.path(id, KIND + "-" + nameOf(file)),
                folder.disk().canonical(file).toString().getBytes(UTF_8));
          });
    }
  }

  /** Returns the file behind a stream that has just carried these bytes, if it can be found. */
  @Nullable Path behindStream(byte[] bytes, UUID id) {
    return folder.disk().justPassedThrough(bytes.length).stream()
        .filter(file -> !DurableFiles.isDraft(file) && hasId(file, id))
        .findFirst()
        .orElse(null);
  }

  private boolean hasId(Path file, UUID id) {
    try {
      // Opening a pipe or a device would wait.
      return folder.disk().isRegularFile(file)
          && Arrays.equals(folder.read(file, Preamble.LENGTH), Preamble.encode(StoreKind.FILE, id));
    } catch (IOException e) {
      return false;
    }
  }

  private void dropGone(UUID id) throws IOException {
    List<Path> gone = new ArrayList<>();
    places(id)
        .forEach(
            (note, file) -> {
              if (!folder.disk().isRegularFile(file)) {
                gone.add(note);
              }
            });
    folder.delete(gone.size() < MAX_GONE ? List.of() : gone);
  }

  List<Path> paths(UUID id) throws IOException {
    return List.copyOf(places(id).values());
  }

  /** Returns the paths by the notes that hold them. */
  private Map<Path, Path> places(UUID id) throws IOException {
    Map<Path, Path> paths = new LinkedHashMap<>();
    for (AnchorFolder.Note note : folder.notes(KIND)) {
      if (note.id().equals(id)) {
        try {
          paths.put(note.path(), Path.of(new String(folder.read(note.path()), UTF_8)));
        } catch (InvalidPathException e) {
          // It was noted under a locale that could spell it.
        }
      }
    }
    return paths;
  }

  /** Returns a known path that has this very version now, or null. */
  @Nullable Path holderOf(Anchor.Head head) throws IOException {
    return paths(head.store()).stream()
        .filter(path -> head.equals(headAt(path, head.store())))
        .findFirst()
        .orElse(null);
  }

  /** Returns the version of a file that a path claims to have, or null if it has none. */
  Anchor.@Nullable Head headAt(Path file, UUID id) {
    try {
      return hasId(file, id) ? Image.statedHead(StoreKind.FILE, folder.read(file)) : null;
    } catch (IOException e) {
      return null;
    }
  }
}
