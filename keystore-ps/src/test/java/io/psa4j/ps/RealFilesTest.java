package io.psa4j.ps;

import static io.psa4j.ps.Api.counting;
import static io.psa4j.testing.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.backend.directory.DirectoryMedium;
import io.psa4j.internal.backend.directory.FileAnchor;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.testing.Folder;
import io.psa4j.testing.Machine;
import io.psa4j.testing.Warnings;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What only the real file system can show. */
class RealFilesTest {
  private static final char[] PASSWORD = "correct horse".toCharArray();

  @TempDir Path temp;

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void everyFileAndDirectoryIsForItsOwnerOnly() throws Exception {
    Settings settings = Folder.settings(temp.resolve("new"));
    PsaStore store = Folder.open(settings);
    Api.PS.on(store).set(1, new byte[1]);
    Backup.write(store, temp.resolve("new/backup"), PASSWORD);
    SealedFile.create(new FileTracker(settings)).save(OutputStream.nullOutputStream(), PASSWORD);
    List<Path> paths;
    try (Stream<Path> all = Files.walk(temp.resolve("new"))) {
      paths = all.toList();
    }
    assertThat(paths).hasSize(18);
    for (Path path : paths) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
          .as("%s", path)
          .isEqualTo(Files.isDirectory(path) ? "rwx------" : "rw-------");
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void storeReachedThroughALinkHasTheSameAnchor() throws Exception {
    Api.ITS.on(Folder.open(temp)).set(1, counting(0, 4));
    Path link = Files.createSymbolicLink(temp.resolve("link"), temp.resolve("store"));
    PsaStore store = Folder.open(Folder.settings(temp).with("psa.store", link.toString()));
    assertThat(Api.ITS.on(store).get(1)).isEqualTo(counting(0, 4));
  }

  @Test
  void movedStoreIsUnknownInItsNewPlaceAndMissedInItsOld() throws Exception {
    Folder.open(temp).close();
    Path moved = Files.move(temp.resolve("store"), temp.resolve("moved"));
    Settings there = Folder.settings(temp).with("psa.store", moved.toString());
    assertRefused(StoreFault.NOT_ANCHORED, () -> Folder.open(there));
    assertRefused(StoreFault.VANISHED, () -> Folder.open(temp));
    assertThat(temp.resolve("store")).doesNotExist();
  }

  @Test
  void fileInThePlaceOfADirectoryIsNamed() throws Exception {
    Files.createFile(temp.resolve("store"));
    assertRefused(Status.STORAGE_FAILURE, () -> Folder.open(temp)).contains("not a directory");
  }

  @Test
  void anchorDirectoryThatCannotBeMadeCountsAsReadOnly() throws Exception {
    Settings settings = Folder.settings(Files.createFile(temp.resolve("file")));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (Warnings warnings = new Warnings()) {
      SealedFile.create(new FileTracker(settings)).save(out, PASSWORD);
      assertThat(warnings.messages()).singleElement().asString().contains("read-only");
    }
    assertThat(out.size()).isPositive();
  }

  /** A zip has neither permissions, nor directories that can be synced, nor a {@code File}. */
  @Test
  void storeAnchorAndBackupWorkOnAFileSystemWithoutPosix() throws Exception {
    try (FileSystem zip =
        FileSystems.newFileSystem(temp.resolve("disk.zip"), Map.of("create", true))) {
      assertThat(zip.supportedFileAttributeViews()).doesNotContain("posix");
      Medium medium = new DirectoryMedium(LocalDisk.INSTANCE, zip.getPath("/new/store"), "store");
      Anchor anchor = new FileAnchor(LocalDisk.INSTANCE, zip.getPath("/new/anchor"), "store");
      Settings settings = Folder.settings(temp);
      SecureStorage its = Api.ITS.on(PsaStore.open(settings, Machine.ROOT, medium, anchor));
      int writes = 40;
      int size = 20_000;
      for (int i = 1; i <= writes; i++) {
        its.set(1, counting(i, size));
      }
      assertThat(Files.size(zip.getPath("/new/store/store.log")))
          .as("compacted")
          .isLessThan(writes * size / 2);

      PsaStore reopened = PsaStore.open(settings, Machine.ROOT, medium, anchor);
      Backup.write(reopened, zip.getPath("/backup"), PASSWORD);
      Backup.restore(zip.getPath("/backup"), PASSWORD, settings);
      assertThat(Api.ITS.on(PsaStore.open(settings, PASSWORD)).get(1))
          .isEqualTo(counting(writes, size));
    }
  }

  @Test
  void restoreOverBringsBackTheMomentOfTheBackup() throws Exception {
    Path backup = temp.resolve("backup");
    PsaStore store = Folder.open(temp);
    Api.PS.on(store).set(1, counting(1, 4));
    Backup.write(store, backup, PASSWORD);
    Api.PS.on(store).set(1, counting(2, 4));
    assertRefused(
        Status.ALREADY_EXISTS, () -> Backup.restore(backup, PASSWORD, Folder.settings(temp)));
    Backup.restoreOver(backup, PASSWORD, Folder.settings(temp));
    assertThat(Api.PS.on(PsaStore.open(Folder.settings(temp), PASSWORD)).get(1))
        .isEqualTo(counting(1, 4));
  }
}
