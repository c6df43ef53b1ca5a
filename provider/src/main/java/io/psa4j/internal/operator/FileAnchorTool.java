package io.psa4j.internal.operator;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.file.FileAdoption;
import io.psa4j.internal.file.FileRepair;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.file.TrackedFiles;
import io.psa4j.internal.keyring.Inventory;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.wiring.Host;
import io.psa4j.keys.Difference;
import io.psa4j.keys.StoreContents;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The anchor's side of key store files: what it knows of each, and how it is overruled. */
public final class FileAnchorTool {
  /**
   * What the anchor has of one file.
   *
   * @param kept how many earlier copies
   * @param paths where it has been seen
   */
  public record Tracked(UUID id, boolean hasCopy, int kept, List<Path> paths) {}

  /** What a file says of itself. */
  public record State(Anchor.Head head, StoreContents contents) {}

  /** Another program's run, which gives its exit code. */
  public interface Program {
    int run() throws IOException, PsaException;
  }

  private final Host host;
  private final FileTracker tracker;
  private final TrackedFiles files;

  public FileAnchorTool(Settings settings) {
    this.host = Host.of(settings);
    this.tracker = new FileTracker(settings);
    this.files = new TrackedFiles(tracker);
  }

  public List<Tracked> list() throws PsaException {
    return files.list().stream().map(FileAnchorTool::tracked).toList();
  }

  /** Returns nothing if the anchor does not know the file, or is out of reach. */
  public Optional<Tracked> find(UUID id) {
    return files.find(id).map(FileAnchorTool::tracked);
  }

  private static Tracked tracked(TrackedFiles.Tracked file) {
    return new Tracked(file.id(), file.hasCopy(), file.kept(), file.paths());
  }

  /** Returns the id in a file's header, or null if the file is missing or has lost it. */
  public @Nullable UUID idOf(Path file) throws PsaException {
    return new FileRepair(tracker).idOf(file);
  }

  public State stateOf(Path file, Password password) throws IOException, PsaException {
    try (PasswordRoot root = host.password(password.chars())) {
      SealedFile opened = SealedFile.open(tracker, file, root);
      try (SealedStore contents = opened.contents()) {
        return new State(
            opened.head().orElseThrow(), Inventory.count(contents.read(Inventory::names)));
      }
    }
  }

  /** Drops the record of a file and every copy of it. */
  public void forget(UUID id) throws PsaException {
    files.forget(id);
  }

  /** Makes the anchor trust a file, and with consent an older copy of it. */
  public Adoption adopt(Path file, Password password, boolean acceptOlder, Adoption.Consent consent)
      throws IOException, PsaException {
    try (PasswordRoot root = host.password(password.chars())) {
      return files.exclusively(
          file,
          () -> {
            FileAdoption adoption = new FileAdoption(tracker, file, root);
            FileAdoption.Standing standing = adoption.standing();
            boolean older = standing == FileAdoption.Standing.REFUSED;
            if (older ? acceptOlder : standing == FileAdoption.Standing.UNKNOWN) {
              Optional<List<LazyObject>> latest = adoption.latestObjects();
              Difference difference =
                  Inventory.of(latest.orElse(List.of())).becoming(Inventory.of(adoption.objects()));
              consent.ask(difference, older || difference.losesKey(), latest.isPresent());
            }
            return Adoption.of(adoption.adopt(acceptOlder));
          });
    }
  }

  /** Gives a file an identity of its own, and returns the original that then passes again. */
  public Optional<Path> separate(Path file, Password password) throws IOException, PsaException {
    try (PasswordRoot root = host.password(password.chars())) {
      return files.exclusively(file, () -> new FileAdoption(tracker, file, root).separate());
    }
  }

  /** Runs a program that takes no lock and knows the file only as a stream, as keytool does. */
  public int supervise(Path file, boolean changes, Program program)
      throws IOException, PsaException {
    Disk.Locked<Integer> run = () -> files.supervise(file, changes, program::run);
    return changes ? files.exclusively(file, run) : run.run();
  }
}
