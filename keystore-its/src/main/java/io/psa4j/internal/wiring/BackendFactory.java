package io.psa4j.internal.wiring;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.backend.directory.DirectoryMedium;
import io.psa4j.internal.backend.directory.FileAnchor;
import io.psa4j.internal.backend.postgres.Database;
import io.psa4j.internal.backend.postgres.PostgresAnchor;
import io.psa4j.internal.backend.postgres.PostgresMedium;
import io.psa4j.internal.backend.tpm.TpmAnchor;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.io.IOException;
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
}
