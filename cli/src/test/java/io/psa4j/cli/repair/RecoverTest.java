package io.psa4j.cli.repair;

import static io.psa4j.cli.Machine.OTHER_PASSWORD;
import static io.psa4j.cli.Machine.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways back for a key store file. */
class RecoverTest extends OnAMachine {
  private Path file;
  private byte[] older;
  private byte[] latest;

  @BeforeEach
  void saveTwice() throws Exception {
    file = machine.saveKeys("keys.psa", PASSWORD, "one");
    older = Files.readAllBytes(file);
    machine.saveKeys("keys.psa", PASSWORD, "two");
    // Only on Linux does a KeyStore learn where its file is.
    machine.aliases(file);
    latest = Files.readAllBytes(file);
  }

  private Outcome refusal(String... words) throws IOException {
    Map<Path, String> before = machine.snapshot();
    Outcome refusal = machine.psa("verify", "--keystore", file).refused(words);
    assertThat(machine.snapshot()).isEqualTo(before);
    return refusal;
  }

  private String id() {
    return machine
        .psa("status", "--keystore", file)
        .done()
        .replaceFirst("(?s).*Id: +(\\S+).*", "$1");
  }

  /** Each recovery derives a key, so this takes the edges of the header's fields and a stride. */
  @Test
  void fileCutShort_isRecoveredByTheNamedStep() throws IOException {
    IntStream edges = IntStream.of(0, 1, 5, 8, 12, 13, 27, 28, 31, 32, 33, latest.length - 1);
    IntStream stride = IntStream.iterate(64, n -> n < latest.length, n -> n + 61);
    for (int length : IntStream.concat(edges, stride).toArray()) {
      Files.write(file, Arrays.copyOf(latest, length));

      String out = machine.follow(refusal("truncated").step("recover", file)).done();

      assertThat(out).contains("2 keys").doesNotContain("held before");
      assertThat(file).as("cut to %d", length).hasBinaryContent(latest);
    }
  }

  @Test
  void missingOrZeroedFile_isRecovered() throws IOException {
    Files.delete(file);
    machine.psa("recover", "--keystore", file).done();
    assertThat(file).hasBinaryContent(latest);

    Files.write(file, new byte[latest.length]);
    machine.psa("recover", "--keystore", file).done();
    assertThat(file).hasBinaryContent(latest);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10, 20, 50, 150, 400})
  void changedByte_isRecoveredAndTheDamagedBytesAreKept(int position) throws IOException {
    Machine.changeByte(file, position);
    byte[] damaged = Files.readAllBytes(file);

    machine.follow(refusal("damaged").step("recover", file)).done();

    assertThat(file).hasBinaryContent(latest);
    assertThat(machine.path("keys.psa.replaced-1")).hasBinaryContent(damaged);
  }

  @Test
  void severalCandidates_areListedAndOneIsChosenById() throws Exception {
    String id = id();
    machine.saveKeys("second.psa", PASSWORD, "another");
    machine.saveKeys("third.psa", OTHER_PASSWORD, "hidden");
    file = machine.path("never seen.psa");
    Files.write(file, new byte[0]);

    Outcome refusal = machine.psa("recover", "--keystore", file).refused("opens 2", "--id");
    assertThat(refusal.out()).contains(id, "one, two", "another").doesNotContain("hidden");
    assertThat(file).isEmptyFile();

    machine.psa("recover", "--keystore", file, "--id", id).done();
    assertThat(file).hasBinaryContent(latest);
  }

  @Test
  void partOfTheId_choosesAmongCandidates() throws Exception {
    machine.saveKeys("second.psa", PASSWORD, "another");
    Files.write(file, Arrays.copyOf(latest, 20));

    machine.psa("recover", "--keystore", file).done();

    assertThat(file).hasBinaryContent(latest);
  }

  @Test
  void soundFileWrongPasswordOrForeignFile_isLeftAlone() throws IOException {
    Path notes = Files.writeString(machine.path("notes.txt"), "Nothing to do with keys.");
    Map<Path, String> before = machine.snapshot();

    assertThat(machine.psa("recover", "--keystore", file).done()).contains("nothing to recover");
    machine.run(Map.of(), OTHER_PASSWORD, "recover", "--keystore", file).refused("Wrong password");
    machine.psa("recover", "--keystore", notes).refused("another kind");

    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void olderCopy_isReplacedByTheLatest() throws IOException {
    Files.write(file, older);

    machine.follow(refusal("rolled back").step("recover", file)).done();

    assertThat(file).hasBinaryContent(latest);
  }

  @Test
  void olderCopy_isAcceptedOnPurposeAndTheLatestStaysRecoverable() throws Exception {
    String id = id();
    Files.write(file, older);
    machine.psa("adopt", "--keystore", file, "--yes").refused("rolled back");

    machine.follow(refusal("rolled back").step("--accept-older", file)).done();

    assertThat(machine.aliases(file)).containsExactly("one");
    machine.psa("recover", "--keystore", machine.path("latest.psa"), "--id", id).done();
    assertThat(machine.aliases(machine.path("latest.psa"))).containsExactly("one", "two");
  }

  @Test
  void strictAnchor_refusesAnUnknownFileUntilAdopted() throws IOException {
    Machine strict = anotherMachine("psa.strictAnchor=true");

    Outcome refusal = strict.psa("list", "--keystore", file).refused("unknown to the anchor");
    strict.follow(refusal.step("adopt", file)).done();

    assertThat(strict.aliases(file)).containsExactly("one", "two");
  }

  @Test
  void withoutRecoveryCopies_recoverSaysSo() throws Exception {
    Machine other = anotherMachine("psa.recoveryCopy=false");
    Path own = other.saveKeys("own.psa", PASSWORD, "one");
    Files.write(own, new byte[0]);

    other.psa("recover", "--keystore", own).refused("no recovery copy");
  }

  @Test
  void forget_dropsTheCopyAndLetsAnOlderFilePass() throws IOException {
    machine.psa("forget", "--keystore", file, "--yes").done();

    assertThat(file).hasBinaryContent(latest);
    machine.psa("forget", "--keystore", file, "--yes").refused("does not know");
    machine.psa("recover", "--keystore", machine.path("gone.psa")).refused("no recovery copy");
    Files.write(file, older);
    assertThat(machine.aliases(file)).containsExactly("one");
  }

  @Test
  void forgettingADeletedFile_goesByTheIdThatStatusLists() throws IOException {
    String id = id();
    Files.delete(file);

    Outcome refusal = machine.psa("forget", "--keystore", file).refused("--id");
    assertThat(machine.follow(refusal.step("status")).done()).contains(id);
    machine.psa("forget", "--id", id, "--yes").done();

    assertThat(machine.psa("status").out()).doesNotContain(id);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void programThatLoadedAFileBeforeItWasSeparated_cannotOverwriteIt() throws Exception {
    KeyStore stale = KeyStore.getInstance("PSA", machine.live().getProvider());
    try (InputStream in = Files.newInputStream(file)) {
      stale.load(in, PASSWORD.toCharArray());
    }
    machine.psa("adopt", "--separate", "--keystore", file).done();
    machine.saveKeys("keys.psa", PASSWORD, "three");

    try (OutputStream out = Files.newOutputStream(file)) {
      assertThatThrownBy(() -> stale.store(out, null)).hasMessageContaining("someone else");
    }

    assertThat(machine.aliases(file)).containsExactly("one", "three", "two");
  }

  @Test
  void copyUnderALaterPassword_isSaidToBe() throws Exception {
    KeyStore keys = KeyStore.getInstance("PSA", machine.live().getProvider());
    keys.load(new ByteArrayInputStream(latest), PASSWORD.toCharArray());
    keys.store(OutputStream.nullOutputStream(), OTHER_PASSWORD.toCharArray());

    machine
        .follow(
            machine.psa("recover", "--keystore", file).refused("a later save").step("adopt", file))
        .done();

    assertThat(machine.aliases(file)).containsExactly("one", "two");
  }
}
