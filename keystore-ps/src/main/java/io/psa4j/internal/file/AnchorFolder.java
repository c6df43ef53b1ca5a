package io.psa4j.internal.file;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.BackendFactory;
import io.psa4j.internal.wiring.Host;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The directory in which key store files are tracked. Whatever concerns one file is named {@code
 * file-ID.KIND}, where the kind may go on with a hyphen and details.
 */
record AnchorFolder(Settings settings) {
  private static final String PREFIX = "file-";
  private static final Pattern NAME =
      Pattern.compile(
          PREFIX + "(\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12})\\.([a-z]+)-?([^.]*)");

  /** One file in the directory. */
  record Note(Path path, UUID id, String kind, String detail) {}

  Host host() {
    return Host.of(settings);
  }

  Disk disk() {
    return host().disk();
  }

  Path directory() {
    return settings.fileAnchor();
  }

  Anchor anchor(UUID id) {
    return BackendFactory.fileAnchor(settings, PREFIX + id);
  }

  Path path(UUID id, String kind) {
    return directory().resolve(PREFIX + id + "." + kind);
  }

  List<Note> notes() throws IOException {
    return (disk().exists(directory()) ? disk().list(directory()) : List.<Path>of())
        .stream()
            .flatMap(
                path -> {
                  Matcher name = NAME.matcher(path.getFileName().toString());
                  return name.matches()
                      ? Stream.of(
                          new Note(
                              path, UUID.fromString(name.group(1)), name.group(2), name.group(3)))
                      : Stream.empty();
                })
            .toList();
  }

  List<Note> notes(String kind) throws IOException {
    return notes().stream().filter(note -> note.kind().equals(kind)).toList();
  }

  /** Returns the bytes of a file, here or elsewhere; none if it is missing. */
  byte[] read(Path file) throws IOException {
    return read(file, SealedFile.MAX_LENGTH + 1);
  }

  byte[] read(Path file, int limit) throws IOException {
    return disk().exists(file) ? DurableFiles.read(disk(), file, limit) : new byte[0];
  }

  void write(Path file, byte[] bytes) throws IOException, PsaException {
    DurableFiles.replace(disk(), file, out -> out.write(bytes));
  }

  /** Deletes files with their drafts, durably. */
  void delete(List<Path> files) throws IOException {
    boolean any = false;
    for (Path file : files) {
      any |= disk().delete(DurableFiles.draftOf(file));
      any |= disk().delete(file);
    }
    if (any) {
      disk().syncDirectory(directory());
    }
  }

  /** Work that changes the directory. */
  interface Change {
    void run() throws IOException, PsaException;
  }

  void locked(Change change) throws PsaException {
    try {
      DurableFiles.createDirectories(disk(), directory());
      disk()
          .locked(
              directory().resolve("files.lock"),
              () -> {
                change.run();
                return true;
              });
    } catch (IOException e) {
      throw failure(e);
    }
  }

  PsaException failure(IOException e) {
    return IoFailures.explain("the anchor (" + setting() + ") at " + Text.quote(directory()), e);
  }

  /** Returns the name of the setting that chose the directory. */
  String setting() {
    return settings.anchor().equals(directory().toString()) ? "psa.anchor" : "psa.fileAnchor";
  }
}
