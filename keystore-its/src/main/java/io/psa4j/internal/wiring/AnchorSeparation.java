package io.psa4j.internal.wiring;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.backend.postgres.Database;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.settings.Details;
import io.psa4j.internal.settings.Place;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;

/** How far the anchor is from the store, and so which rollbacks it notices. */
public enum AnchorSeparation {
  ONE_DIRECTORY(
      false,
      "No: one directory holds both, so a copy of it puts both back. Move psa.anchor, then run 'psa"
          + " adopt'."),
  ONE_DATABASE(
      false,
      "No: one database holds both, so a dump of it puts both back. Move psa.anchor, then run 'psa"
          + " adopt'."),
  ONE_FILE_SYSTEM(
      true,
      "Yes, but on one file system: an older store is noticed, and a snapshot of the whole disk is"
          + " not. A TPM or a database as the anchor notices both."),
  ONE_SERVER(
      true,
      "Yes, but on one server: an older dump is noticed, and a restore of the whole server is"
          + " not."),
  TWO_FILE_SYSTEMS(
      true, "Yes, on two file systems. Keep them out of each other's backups and snapshots."),
  TWO_SYSTEMS(true, "Yes. Keep them out of each other's backups and snapshots."),
  HARDWARE(true, "Yes: the anchor is in a TPM.");

  private final boolean apart;
  private final String verdict;

  AnchorSeparation(boolean apart, String verdict) {
    this.apart = apart;
    this.verdict = verdict;
  }

  /**
   * Looks at the places that the settings name, through links and host names, and creates nothing.
   */
  public static AnchorSeparation of(Settings settings) throws IOException, PsaException {
    Details details = Details.of(settings);
    if (details.anchor() instanceof Place.Tpm) {
      return HARDWARE;
    }
    if (details.store() instanceof Place.Directory store
        && details.anchor() instanceof Place.Directory anchor) {
      return of(
          LocalDisk.INSTANCE.canonical(store.path()), LocalDisk.INSTANCE.canonical(anchor.path()));
    }
    if (details.store() instanceof Place.Directory || details.anchor() instanceof Place.Directory) {
      return TWO_SYSTEMS;
    }
    Database.Whereabouts store = new Database(details.store(), "psa.store").whereabouts();
    Database.Whereabouts anchor = new Database(details.anchor(), "psa.anchor").whereabouts();
    if (!store.server().equals(anchor.server())) {
      return TWO_SYSTEMS;
    }
    return store.database().equals(anchor.database()) ? ONE_DATABASE : ONE_SERVER;
  }

  private static AnchorSeparation of(Path store, Path anchor) throws IOException {
    if (store.startsWith(anchor) || anchor.startsWith(store)) {
      return ONE_DIRECTORY;
    }
    return fileSystem(store).equals(fileSystem(anchor)) ? ONE_FILE_SYSTEM : TWO_FILE_SYSTEMS;
  }

  private static FileStore fileSystem(Path path) throws IOException {
    Path parent = path.getParent();
    return Files.exists(path) || parent == null ? Files.getFileStore(path) : fileSystem(parent);
  }

  public boolean isApart() {
    return apart;
  }

  /** Answers whether they are apart. */
  public String verdict() {
    return verdict;
  }
}
