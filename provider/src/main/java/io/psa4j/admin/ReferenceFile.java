package io.psa4j.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.TrackedFiles;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.keyfile.ReferenceContents;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An ordinary PKCS12 or PEM file whose private keys are only pointers to keys in a psa4j store. A
 * program with the provider reads it as it would any other. <b>It holds no key, and is not a
 * backup.</b>
 *
 * <pre>{@code
 * try (PsaStore store = PsaStore.open(Settings.defaults(), password)) {
 *   ReferenceFile.at(Path.of("server.p12"), Settings.defaults())
 *       .write(List.of(Entries.of(store).reference("server")));
 * }
 * }</pre>
 *
 * <p>It is replaced in one step, and never if it holds anything that would be lost.
 */
public final class ReferenceFile {
  private final Path path;
  private final String password;
  private final boolean pem;

  private final Settings settings;

  private ReferenceFile(Path path, Settings settings, String password, boolean pem) {
    this.settings = settings;
    this.path = path;
    this.password = password;
    this.pem = pem;
  }

  /**
   * Names a file, which need not exist. Its password is {@code PSA_REFERENCE_PASSWORD}, or else
   * {@code changeit}. It is written as PEM if it is that now or its name ends in {@code .pem}, and
   * otherwise as PKCS12.
   *
   * @param settings say where the anchor is, in which writers of one file take turns
   */
  public static ReferenceFile at(Path path, Settings settings) {
    return new ReferenceFile(
        path,
        settings,
        KeyReference.password(System.getenv()),
        path.toString().toLowerCase(Locale.ROOT).endsWith(".pem"));
  }

  /** Returns this with another password. That guards no secret, and PEM has none. */
  public ReferenceFile withPassword(String other) {
    return new ReferenceFile(path, settings, other, pem);
  }

  /** Returns this as a file that is written as PEM, which holds one key with its chain. */
  public ReferenceFile asPem() {
    return new ReferenceFile(path, settings, password, true);
  }

  /**
   * Returns the entries, or nothing if the file is of any other kind. No store is opened.
   *
   * @throws PsaException if it is marked as a reference file, and is damaged or has another
   *     password
   */
  public List<ReferenceEntry> read() throws IOException, PsaException {
    ReferenceContents contents = contents();
    return contents == null ? List.of() : entries(contents);
  }

  /** Names what a reference file has besides references and certificates, such as "a real key". */
  public Optional<String> foreignContent() throws IOException, PsaException {
    return Optional.ofNullable(contents()).map(ReferenceContents::more);
  }

  private @Nullable ReferenceContents contents() throws IOException, PsaException {
    if (!Files.isRegularFile(path)) {
      return null;
    }
    try {
      ReferenceContents contents = ReferenceContents.read(path, password);
      return contents.references().isEmpty() ? null : contents;
    } catch (PsaException e) {
      byte[] start = DurableFiles.read(LocalDisk.INSTANCE, path, 1 << 16);
      if (KeyReference.isMarked(start, start.length)) {
        throw e;
      }
      return null;
    }
  }

  private static List<ReferenceEntry> entries(ReferenceContents contents) {
    return Stream.concat(
            contents.references().stream()
                .map(
                    each ->
                        new ReferenceEntry(
                            Objects.requireNonNullElse(each.name(), each.reference().alias()),
                            each.reference(),
                            each.chain())),
            contents.trusted().stream()
                .map(
                    each ->
                        new ReferenceEntry(
                            Objects.requireNonNullElse(
                                each.name(), each.certificate().getSerialNumber().toString(16)),
                            null,
                            List.of(each.certificate()))))
        .sorted(Comparator.comparing(ReferenceEntry::alias))
        .toList();
  }

  /**
   * Refuses if the file could not be written, or holds something besides references and
   * certificates. Returns what it holds.
   */
  public List<ReferenceEntry> checkWritable() throws IOException, PsaException {
    Path real = LocalDisk.INSTANCE.canonical(path);
    Path directory = real.resolveSibling("");
    if (!Files.isDirectory(directory) || !Files.isWritable(directory)) {
      throw new PsaException(
          Status.STORAGE_FAILURE,
          "The directory of "
              + Text.quote(path)
              + " is missing or read-only. Check the path and its permissions.");
    }
    if (!writesPem() && !password.matches("[ -~]+")) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "Java 17 reads no PKCS12 file whose password is outside ASCII. Choose another for "
              + KeyReference.PASSWORD_VARIABLE
              + "; it guards no secret.");
    }
    if (!Files.exists(real) || (Files.isRegularFile(real) && Files.size(real) == 0)) {
      return List.of();
    }
    ReferenceContents contents = contents();
    if (contents == null || contents.more() != null) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          "%s exists and %s, so it was left as it is. Name another file, or move this one away; it may be the only copy of a key."
              .formatted(
                  Text.quote(path),
                  contents == null
                      ? "is not a reference file"
                      : "holds " + contents.more() + " beside its references"));
    }
    return entries(contents);
  }

  private boolean writesPem() throws IOException {
    if (pem || !Files.isRegularFile(path)) {
      return pem;
    }
    return new String(DurableFiles.read(LocalDisk.INSTANCE, path, 256), ISO_8859_1)
        .contains("-----BEGIN ");
  }

  /**
   * Makes the file hold just some entries. If it does already, it is not touched.
   *
   * @return whether it has changed
   * @throws PsaException {@code ALREADY_EXISTS} if it holds a key, or a trusted certificate under
   *     another alias
   */
  public boolean write(List<ReferenceEntry> entries) throws IOException, PsaException {
    return write(entries, /* keepOthers= */ false);
  }

  /** Like {@link #write}, but the entries that the file has under other aliases stay. */
  public boolean update(List<ReferenceEntry> entries) throws IOException, PsaException {
    return write(entries, /* keepOthers= */ true);
  }

  private boolean write(List<ReferenceEntry> entries, boolean keepOthers)
      throws IOException, PsaException {
    Path real = LocalDisk.INSTANCE.canonical(path);
    return new TrackedFiles(new FileTracker(settings))
        .exclusively(real, () -> replace(real, entries, keepOthers));
  }

  private boolean replace(Path real, List<ReferenceEntry> entries, boolean keepOthers)
      throws IOException, PsaException {
    List<ReferenceEntry> present = checkWritable();
    Map<String, ReferenceEntry> next = new TreeMap<>();
    entries.forEach(each -> next.put(each.alias(), each));
    for (ReferenceEntry each : present) {
      if (ReferenceFormats.linked(each.certificates()).length < each.certificates().size()) {
        throw new PsaException(
            Status.ALREADY_EXISTS,
            Text.quote(path)
                + " has a certificate that is in no chain, and would be dropped, so it was left as"
                + " it is. Keep that in another file.");
      }
      if (keepOthers) {
        next.putIfAbsent(each.alias(), each);
      } else if (each.reference == null && !next.containsKey(each.alias())) {
        throw new PsaException(
            Status.ALREADY_EXISTS,
            "%s has the trusted certificate %s, which would be dropped, so it was left as it is. Have the store trust it under that alias, and name that too; or delete the file."
                .formatted(Text.quote(path), Text.quote(each.alias())));
      }
    }
    byte[] bytes = encode(List.copyOf(next.values()));
    if (present.equals(List.copyOf(next.values()))) {
      return false;
    }
    boolean isNew = !Files.exists(real);
    DurableFiles.replace(LocalDisk.INSTANCE, real, out -> out.write(bytes));
    if (isNew && real.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      // The program that reads it is often another user's.
      Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r--r--"));
    }
    return true;
  }

  private byte[] encode(List<ReferenceEntry> entries) throws IOException, PsaException {
    if (entries.stream().allMatch(each -> each.reference == null)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "A reference file needs a private key. Name the alias of one.");
    }
    if (!writesPem()) {
      return ReferenceFormats.pkcs12(entries, password);
    }
    if (entries.size() > 1) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A PEM file holds one key with its chain. Write one for each alias, or write PKCS12.");
    }
    return ReferenceFormats.pem(
        requireNonNull(entries.get(0).reference), entries.get(0).certificates());
  }
}
