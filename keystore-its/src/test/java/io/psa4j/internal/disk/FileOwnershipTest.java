package io.psa4j.internal.disk;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.psa4j.PsaException;
import io.psa4j.internal.backend.directory.DirectoryMedium;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Access is written as "owner:group mode". No account has the ids from 61001 on. */
@DisabledOnOs(OS.WINDOWS)
class FileOwnershipTest {
  private static final Disk DISK = LocalDisk.INSTANCE;

  @TempDir Path temp;

  /** Replaces each file, and prints the refusals. */
  static final class Replacer {
    private Replacer() {}

    public static void main(String[] files) throws PsaException {
      for (String file : files) {
        try {
          DurableFiles.replace(LocalDisk.INSTANCE, Path.of(file), out -> out.write('n'));
        } catch (IOException e) {
          System.out.println(IoFailures.explain("it", e).getMessage());
        }
      }
    }
  }

  private void assumeRoot() throws IOException {
    assumeTrue(Files.getAttribute(temp, "unix:uid").equals(0), "only root can give files away");
  }

  private static Path give(Path path, String access) throws IOException {
    String[] parts = access.split("[: ]", -1);
    Files.setAttribute(path, "unix:uid", Integer.parseInt(parts[0]));
    Files.setAttribute(path, "unix:gid", Integer.parseInt(parts[1]));
    return chmod(path, parts[2]);
  }

  private static Path chmod(Path path, String mode) throws IOException {
    return Files.setAttribute(path, "unix:mode", Integer.parseInt(mode, 8));
  }

  private static String access(Path path) throws IOException {
    return "%s:%s %o"
        .formatted(
            Files.getAttribute(path, "unix:uid", NOFOLLOW_LINKS),
            Files.getAttribute(path, "unix:gid", NOFOLLOW_LINKS),
            (int) Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS) & 07777);
  }

  private static Path replace(Path file) throws Exception {
    DurableFiles.replace(DISK, file, out -> out.write('n'));
    return file;
  }

  @ParameterizedTest
  @ValueSource(strings = {"640", "664", "400"})
  void replacementKeepsTheMode(String mode) throws Exception {
    Path file = chmod(Files.writeString(temp.resolve("file"), "old"), mode);
    String before = access(file);
    assertThat(replace(file)).hasContent("n");
    assertThat(access(file)).isEqualTo(before);
  }

  @ParameterizedTest
  @CsvSource({"700, 600", "755, 600", "775, 600", "777, 600", "1770, 600", "770, 660", "2775, 660"})
  void onlyASharedDirectoryOpensANewFileToTheGroup(String directory, String file) throws Exception {
    assertThat(access(replace(chmod(temp, directory).resolve("file")))).endsWith(" " + file);
  }

  @Test
  void rootKeepsTheFilesOwnerAndNotTheDirectorys() throws Exception {
    assumeRoot();
    give(temp, "61001:61001 755");
    Path file = give(Files.createFile(temp.resolve("file")), "61002:61003 640");
    assertThat(access(replace(file))).isEqualTo("61002:61003 640");
  }

  @ParameterizedTest
  @CsvSource({
    "61001:61002 700, 61001:61002 700, 61001:61002 600",
    "61001:61002 775, 61001:61002 700, 61001:61002 600",
    "61001:61002 2770, 61001:61002 2770, 61001:61002 660",
    "0:61002 770, 0:61002 770, 0:61002 660",
    "61001:0 1777, 0:0 700, 0:0 600",
    "61001:0 777, 0:0 700, 0:0 600",
    "61001:0 1755, 0:0 700, 0:0 600"
  })
  void whatRootMakesGoesByItsDirectory(String parent, String directories, String files)
      throws Exception {
    assumeRoot();
    Path store = give(temp, parent).resolve("a/store");
    new DirectoryMedium(DISK, store, "s")
        .exclusively(
            log -> {
              log.replace(out -> out.write(1));
              return true;
            });
    assertThat(List.of(access(temp.resolve("a")), access(store))).containsOnly(directories);
    assertThat(List.of(access(store.resolve("s.log")), access(store.resolve("s.lock"))))
        .containsOnly(files);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void linkInThePlaceOfANewFileIsRefusedAndItsTargetUntouched(boolean symbolic) throws Exception {
    Path target = chmod(Files.createFile(chmod(temp, "770").resolve("target")), "600");
    Path file = chmod(Files.createFile(temp.resolve("file")), "666");
    Path link = temp.resolve("link");
    Path draft = symbolic ? Files.createSymbolicLink(link, target) : Files.createLink(link, target);
    assertThatThrownBy(() -> FileOwnership.keep(draft, file)).hasMessageContaining("in its place");
    assertThatThrownBy(() -> FileOwnership.inherit(draft)).hasMessageContaining("in its place");
    assertThat(access(target)).endsWith(" 600");
  }

  @Test
  void linkLendsAReplacementNothingOfItsTarget() throws Exception {
    Path target = chmod(Files.writeString(temp.resolve("target"), "old"), "666");
    Path file = Files.createSymbolicLink(temp.resolve("file"), target);
    Files.createSymbolicLink(DurableFiles.draftOf(file), target);
    assertThat(access(replace(file))).endsWith(" 600");
    assertThat(target).hasContent("old");
  }

  @Test
  void lockIsNotCreatedThroughALink() throws Exception {
    Path lock = Files.createSymbolicLink(temp.resolve("lock"), temp.resolve("target"));
    assertThatThrownBy(() -> DISK.locked(lock, () -> true)).isInstanceOf(NoSuchFileException.class);
    assertThat(temp.resolve("target")).doesNotExist();
  }

  /** User 61002, who is also in group 61010, replaces a file. Without a result it is refused. */
  @ParameterizedTest
  @CsvSource({
    "0:61010 770, 61001:61010 660, 61002:61010 660,",
    "61001:61010 2770, 61001:61010 660, 61002:61010 660,",
    "61001:61010 775, , 61002:61010 660,",
    "0:61010 775, 0:61010 660, 61002:61010 660,",
    "0:0 777, 61001:61001 666, 61002:61002 666,",
    "61002:0 700, 61002:0 640, 61002:61002 600,",
    "0:61010 770, 61001:61010 640, , its owner 61001",
    "0:0 777, 61001:61010 660, , its owner 61001",
    // The account 1 exists, and is not in the group.
    "1:61010 2770, 1:61010 660, , its owner",
    "61002:61002 755, 61002:61011 640, , its group 61011"
  })
  void userWhoCannotGiveAFileAwayLocksNobodyOut(
      String directory, String before, String after, String lockedOut) throws Exception {
    assumeRoot();
    List<String> command =
        new ArrayList<>(List.of("setpriv", "--reuid=61002", "--regid=61002", "--groups=61010"));
    assumeTrue(Child.works("setpriv", "--reuid=61002", "true"), "needs setpriv");
    Path store = give(Files.createDirectory(chmod(temp, "755").resolve("store")), directory);
    Path file = store.resolve("file");
    if (before != null) {
      give(Files.writeString(file, "old"), before);
    }
    command.addAll(Child.java(readableClasses(), Replacer.class, file.toString()));

    String output = Child.output(new ProcessBuilder(command).directory(temp.toFile()));

    assertThat(access(file)).as(output).isEqualTo(after == null ? before : after);
    assertThat(file).hasContent(after == null ? "old" : "n");
    assertThat(DurableFiles.draftOf(file)).doesNotExist();
    if (after == null) {
      assertThat(output).contains("would lock out " + lockedOut, "Run this as");
    }
  }

  /** The build may lie where only root can read. */
  private String readableClasses() throws Exception {
    Path copy = temp.resolve("classes");
    for (Class<?> each : List.of(FileOwnership.class, Replacer.class)) {
      Path root = Path.of(each.getProtectionDomain().getCodeSource().getLocation().toURI());
      try (Stream<Path> paths = Files.walk(root)) {
        for (Path path : paths.toList()) {
          Path target = copy.resolve(root.relativize(path));
          if (!Files.exists(target)) {
            chmod(Files.copy(path, target), "755");
          }
        }
      }
    }
    return copy.toString();
  }
}
