package io.psa4j.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.medium.NoSpaceException;
import io.psa4j.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real errors of the system, in German. */
class SystemErrorsTest {
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  @TempDir static Path locales;
  @TempDir Path temp;

  /** Writes a megabyte to a file in a new directory, and prints why that fails. */
  static final class Writer {
    private Writer() {}

    public static void main(String[] arguments) throws PsaException {
      Path directory = Path.of(arguments[0], "store");
      try {
        DurableFiles.createDirectories(LocalDisk.INSTANCE, directory);
        DurableFiles.replace(
            LocalDisk.INSTANCE, directory.resolve("file"), out -> out.write(new byte[1 << 20]));
      } catch (IOException e) {
        PsaException failure = IoFailures.explain("it", e);
        System.out.println(failure.status() + " " + failure.getMessage());
      }
    }
  }

  /** Syncs a directory that cannot be synced, and prints which texts would be passed over. */
  static final class Syncer {
    private Syncer() {}

    public static void main(String[] texts) throws IOException {
      LocalDisk.INSTANCE.syncDirectory(Path.of("/proc"));
      for (String text : texts) {
        System.out.println(SystemErrors.isUnsupportedSync(new IOException(text)));
      }
    }
  }

  private static String inGerman(List<String> command) throws IOException {
    Path german = locales.resolve("de_DE.UTF-8");
    assumeTrue(
        Files.exists(Path.of("/usr/share/locale/de/LC_MESSAGES/libc.mo"))
            && (Files.exists(german)
                || Child.works("localedef", "-i", "de_DE", "-f", "UTF-8", german.toString())),
        "needs the C library's German locale and messages");
    ProcessBuilder builder = new ProcessBuilder(command);
    builder
        .environment()
        .putAll(Map.of("LOCPATH", locales.toString(), "LC_ALL", "de_DE.UTF-8", "LANGUAGE", "de"));
    return Child.output(builder);
  }

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @CsvSource({
    "size=256k, INSUFFICIENT_STORAGE, kein Speicherplatz",
    "nr_inodes=1, INSUFFICIENT_STORAGE, kein Speicherplatz",
    "nr_inodes=2, INSUFFICIENT_STORAGE, kein Speicherplatz",
    "'size=4k,ro', STORAGE_FAILURE, nur lesbar"
  })
  void fullDiskIsToldFromOtherFailures(String options, Status status, String words)
      throws Exception {
    assumeTrue(
        Child.works("unshare", "-rm", "mount", "-t", "tmpfs", "none", temp.toString()),
        "needs a mount namespace");
    String script = "mount -t tmpfs -o \"$1\" none \"$2\" && shift 2 && exec \"$@\"";
    List<String> command =
        new ArrayList<>(List.of("unshare", "-rm", "sh", "-c", script, "sh", options));
    command.add(temp.toString());
    command.addAll(Child.java(CLASS_PATH, Writer.class, temp.toString()));
    assertThat(inGerman(command)).contains(status + " Cannot use it", words);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void onlyASyncThatIsNotOnOfferIsPassedOver() throws Exception {
    // Through printf, because this JVM's locale may not be able to spell the argument.
    String script = "exec \"$@\" \"$(printf 'Die Operation wird nicht unterst\\303\\274tzt')\"";
    List<String> command = new ArrayList<>(List.of("sh", "-c", script, "sh"));
    command.addAll(Child.java(CLASS_PATH, Syncer.class, "Eingabe-/Ausgabefehler"));
    assertThat(inGerman(command).lines()).endsWith("false", "true");
  }

  @Test
  void wordsInAPathOrAMessageDecideNothing() {
    IOException e = new IOException("/No space left/quota exceeded/not enough space: broken");
    assertThat(IoFailures.explain("it", SystemErrors.classify(e, temp.resolve("f"), 1)).status())
        .isEqualTo(Status.STORAGE_FAILURE);
  }

  @Test
  void failedWriteOfMoreThanTheDiskHasIsAFullDisk() {
    IOException e = new IOException("Plus de place");
    assertThat(SystemErrors.classify(e, temp.resolve("file"), Long.MAX_VALUE / 2))
        .isInstanceOf(NoSpaceException.class)
        .hasMessage("Plus de place");
  }
}
