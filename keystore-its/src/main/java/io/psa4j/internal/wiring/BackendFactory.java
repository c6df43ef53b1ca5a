package io.psa4j.internal.wiring;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.backend.directory.DirectoryMedium;
import io.psa4j.internal.backend.directory.FileAnchor;
import io.psa4j.internal.backend.directory.FileSightings;
import io.psa4j.internal.backend.postgres.CheckUp;
import io.psa4j.internal.backend.postgres.Database;
import io.psa4j.internal.backend.postgres.PostgresAnchor;
import io.psa4j.internal.backend.postgres.PostgresMedium;
import io.psa4j.internal.backend.postgres.PostgresSightings;
import io.psa4j.internal.backend.tpm.TpmAnchor;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.medium.Sightings;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Makes the media and anchors of one place in the settings. Nothing is touched until it is used.
 */
public final class BackendFactory {
  private final Place place;
  private final String setting;
  private final Disk disk;
  private final @Nullable Database database;

  BackendFactory(Place place, String setting, Disk disk) throws PsaException {
    this.place = place;
    this.setting = setting;
    this.disk = disk;
    boolean remote = place instanceof Place.Url || place instanceof Place.Source;
    if (remote) {
      requireJdbc();
    }
    this.database = remote ? new Database(place, setting) : null;
  }

  /** Returns the anchor of a key store file. */
  public static Anchor fileAnchor(Settings settings, String name) {
    return new FileAnchor(Host.of(settings).disk(), settings.fileAnchor(), name);
  }

  /**
   * Returns this, and after it the place that the first release took its URL for, if that differs.
   */
  List<BackendFactory> readings() throws PsaException {
    List<BackendFactory> all = new ArrayList<>(List.of(this));
    if (place instanceof Place.Url url && url.readings().size() > 1) {
      all.add(new BackendFactory(url.readings().get(1), setting, disk));
    }
    return all;
  }

  Place location() {
    return place;
  }

  String setting() {
    return setting;
  }

  /** Returns whether both lead to the same servers, where a failure of one is that of the other. */
  boolean sharesServersWith(BackendFactory other) throws PsaException {
    return database == null
        || other.database == null
        || database.servers().equals(other.database.servers());
  }

  private void requireJdbc() throws PsaException {
    if (ModuleLayer.boot().findModule("java.sql").isEmpty()) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          setting
              + " names a database, but this JVM runs without JDBC. Start it with"
              + " --add-modules=java.se, and keytool or jarsigner with -J--add-modules=java.se.");
    }
  }

  boolean isRemote() {
    return database != null;
  }

  Medium medium(String name) {
    return place instanceof Place.Directory directory
        ? new DirectoryMedium(disk, directory.path(), name)
        : new PostgresMedium(requireNonNull(database), name);
  }

  Anchor anchor(String name) {
    if (place instanceof Place.Tpm tpm) {
      return new TpmAnchor(tpm.tcti(), name);
    }
    return place instanceof Place.Directory directory
        ? new FileAnchor(disk, directory.path(), name)
        : new PostgresAnchor(requireNonNull(database), name);
  }

  /** Returns the same text by whichever link, host name or account the place is reached. */
  String identity() throws PsaException {
    if (!(place instanceof Place.Directory directory)) {
      return requireNonNull(database).identity();
    }
    try {
      return disk.canonical(directory.path()).toString();
    } catch (IOException e) {
      throw IoFailures.explain("the store (" + setting + ") at " + Text.quote(place), e);
    }
  }

  /**
   * Returns where the place is, for people and for comparing. A store that is missing may have been
   * at several.
   */
  List<String> places() throws PsaException {
    if (database == null) {
      return List.of(identity());
    }
    String servers = database.servers();
    return database.namespaces().stream().map(each -> servers + "/" + each).toList();
  }

  /**
   * Returns what is the same for every address of a database and for its standbys, and differs for
   * a dump's copy.
   */
  String origin() throws PsaException {
    return database == null ? "" : database.origin();
  }

  /** Returns the sightings that go with an anchor here. A TPM has no room for them. */
  Sightings sightings(String name, Path otherwise) {
    Sightings inFile =
        new FileSightings(
            disk,
            (place instanceof Place.Directory directory ? directory.path() : otherwise)
                .resolve(name + ".places"));
    return database == null ? inFile : new PostgresSightings(database, name, inFile);
  }

  /** Returns the findings on a database or a TPM, or throws its problem. A directory has none. */
  public static Optional<String> checkUp(Place place, String setting) throws PsaException {
    Database database = new BackendFactory(place, setting, LocalDisk.INSTANCE).database;
    if (place instanceof Place.Tpm tpm) {
      return Optional.of(new TpmAnchor(tpm.tcti(), "").checkUp());
    }
    return database == null
        ? Optional.empty()
        : Optional.of(
            setting.equals("psa.anchor") ? CheckUp.ofAnchor(database) : CheckUp.ofStore(database));
  }
}
