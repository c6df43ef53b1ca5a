package io.psa4j.cli.repair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.cli.Computer;
import io.psa4j.cli.Outcome;
import io.psa4j.testing.Warnings;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What operators do with copies of a PSA file, and what the anchor keeps of them. */
class CopiesOfAFileTest {
  private static final String PASSWORD = "first";
  private static final Path PROD = Computer.HOME.resolve("prod.psa");
  private static final Path DEV = Computer.HOME.resolve("dev.psa");

  @TempDir Path temp;
  private Computer here;
  private int keys;

  @BeforeEach
  void create() throws Exception {
    here = new Computer(Computer.Setup.in(temp));
    set(here, PROD, "base");
  }

  private String set(Computer computer, Path file, String alias) throws Exception {
    KeyStore store = computer.load(file, PASSWORD);
    store.setKeyEntry(alias, Computer.key(keys++), null, null);
    computer.saveDirectly(store, file, PASSWORD);
    return Computer.print(store.getKey(alias, null));
  }

  private void delete(Path file, String alias) throws Exception {
    KeyStore store = here.load(file, PASSWORD);
    store.deleteEntry(alias);
    here.saveDirectly(store, file, PASSWORD);
  }

  private List<String> aliases(Path file) throws Exception {
    return Collections.list(here.load(file, PASSWORD).aliases());
  }

  private Outcome psa(Object... command) {
    return here.psa(PASSWORD, "", command);
  }

  private void copy(Path from, Path to) {
    here.disk.put(to, here.disk.bytes(from));
  }

  /** Returns the keys in every file of the anchor that a password opens on another machine. */
  private Set<String> readableInAnchor(String password) throws Exception {
    Set<String> prints = new HashSet<>();
    for (Path file : here.disk.list(Computer.ANCHOR)) {
      Computer thief = here.blank();
      thief.disk.put(PROD, here.disk.bytes(file));
      if (thief.psa(password, "", "list", "--keystore", PROD).exit() == 0) {
        prints.addAll(Computer.prints(thief.load(PROD, password)));
      }
    }
    return prints;
  }

  @ParameterizedTest
  @ValueSource(strings = {"prod.psa", "dev.psa"})
  void separatingEitherCopyLetsBothLiveOn(String name) throws Exception {
    copy(PROD, DEV);
    delete(DEV, "base");
    set(here, DEV, "dev");

    Outcome refusal = psa("list", "--keystore", PROD).refused("a copy of it was changed");
    psa(Stream.of(refusal.step("--separate", Computer.HOME.resolve(name))).toArray()).done();

    set(here, PROD, "prod");
    set(here, DEV, "more");
    assertThat(aliases(PROD)).containsExactlyInAnyOrder("base", "prod");
    assertThat(aliases(DEV)).containsExactlyInAnyOrder("dev", "more");
  }

  @Test
  void listingACopyThatWasChangedElsewhereLeavesTheOriginalTheLatest() throws Exception {
    psa("list", "--keystore", PROD).done();
    Computer laptop = here.copy();
    set(laptop, PROD, "theirs");
    here.disk.put(DEV, laptop.disk.bytes(PROD));

    assertThat(psa("list", "--keystore", DEV).done()).contains("theirs");

    assertThat(aliases(PROD)).containsExactly("base");
  }

  @Test
  void recoverAndAdoptNameWhatGoesAndComesAndAskFirst() throws Exception {
    copy(PROD, DEV);
    delete(DEV, "base");
    set(here, DEV, "dev");
    Map<Path, String> before = here.disk.dump();

    assertThat(psa("recover", "--keystore", PROD).refused("takes keys out", "--separate").out())
        .containsPattern("Goes: +base")
        .containsPattern("Comes: +dev");
    assertThat(psa("adopt", "--accept-older", "--keystore", PROD).refused("Not confirmed").out())
        .containsPattern("Goes: +dev")
        .containsPattern("Comes: +base");

    assertThat(here.disk.dump()).containsAllEntriesOf(before);
    psa("adopt", "--accept-older", "--yes", "--keystore", PROD).done();
    psa("undelete", "--alias", "dev", "--keystore", PROD).done();
    assertThat(aliases(PROD)).containsExactlyInAnyOrder("base", "dev");
  }

  @Test
  void recoverDoesNotGuessThatTheOnlyCopyIsAFilesOwn() throws Exception {
    here.disk.put(DEV, new byte[0]);
    Outcome refusal = psa("recover", "--keystore", DEV, "--yes").refused("nothing shows");
    assertThat(here.disk.bytes(DEV)).isEmpty();
    psa(Stream.of(refusal.step("--id", DEV)).toArray()).done();
    assertThat(aliases(DEV)).containsExactly("base");
  }

  @Test
  void deletedKeyComesBackWithItsLatestPolicyUntilItsCopiesExpire() throws Exception {
    set(here, PROD, "other");
    psa("restrict", "--keystore", PROD, "--alias", "base", "--usage", "verify", "--yes").done();
    delete(PROD, "base");
    assertThat(psa("list", "--retired", "--keystore", PROD).done())
        .containsPattern("base .* deleted")
        .doesNotContain("other");

    Computer twin = here.copy();
    twin.psa(PASSWORD, "", "undelete", "--keystore", PROD, "--alias", "base").done();
    assertThat(twin.psa(PASSWORD, "", "list", "--keystore", PROD).done())
        .containsPattern("base .* cache,verify-message +-\\R");

    Instant right = here.now;
    here.now = right.plus(Duration.ofDays(3650));
    set(here, PROD, "other");
    for (int day = 1; day < 35; day += 2) {
      here.now = right.plus(Duration.ofDays(day));
      assertThat(psa("list", "--retired", "--keystore", PROD).done().contains("base"))
          .as("day %s", day)
          .isEqualTo(day < 30);
    }
  }

  @Test
  void destroyErasesAKeyFromTheFileAndFromEveryCopy() throws Exception {
    String replaced = set(here, PROD, "a");
    String inUse = set(here, PROD, "a");
    String deleted = set(here, PROD, "b");
    delete(PROD, "b");

    psa("destroy", "--keystore", PROD, "--alias", "a", "--retired", "--yes").done();
    assertThat(readableInAnchor(PASSWORD)).contains(inUse, deleted).doesNotContain(replaced);
    psa("destroy", "--keystore", PROD, "--alias", "a", "--yes").done();
    assertThat(readableInAnchor(PASSWORD)).contains(deleted).doesNotContain(inUse);
    assertThat(aliases(PROD)).containsExactly("base");
  }

  @ParameterizedTest
  @ValueSource(strings = {"here", "elsewhere", "after accepting an older copy", "once separated"})
  void noKeptCopyOpensWithAPasswordThatHasBeenChanged(String where) throws Exception {
    byte[] older = here.disk.bytes(PROD);
    String deleted = set(here, PROD, "a");
    delete(PROD, "a");
    if (where.startsWith("after")) {
      here.disk.put(PROD, older);
      psa("adopt", "--accept-older", "--yes", "--keystore", PROD).done();
    }
    if (where.startsWith("once")) {
      psa("adopt", "--separate", "--keystore", PROD).done();
    }
    Computer changer = where.equals("elsewhere") ? here.copy() : here;
    changer.saveDirectly(changer.load(PROD, PASSWORD), PROD, "second");
    here.disk.put(PROD, changer.disk.bytes(PROD));
    here.load(PROD, "second");

    assertThat(readableInAnchor(PASSWORD)).isEmpty();
    List<Object> undelete =
        new ArrayList<>(List.of("undelete", "--keystore", PROD, "--alias", "a"));
    if (where.equals("elsewhere")) {
      here.psa("second", "", undelete.toArray()).refused("--earlier-password");
      undelete.add("--earlier-password");
    }
    here.psa("second", PASSWORD + "\n", undelete.toArray()).done();
    assertThat(Computer.prints(here.load(PROD, "second"))).contains(deleted);
  }

  @Test
  void destroyDoesNotClaimWhatAReadOnlyAnchorPrevents() throws Exception {
    here.disk.makeReadOnly(path -> path.startsWith(Computer.ANCHOR));
    try (Warnings warnings = new Warnings()) {
      psa("destroy", "--keystore", PROD, "--alias", "base", "--yes").refused("not erased there");
      assertThat(warnings.messages()).isNotEmpty();
    }
    here.disk.makeReadOnly(path -> false);
    psa("destroy", "--keystore", PROD, "--alias", "base", "--yes").done();
    assertThat(readableInAnchor(PASSWORD)).isEmpty();
  }

  @Test
  void passwordStaysWhileTheAnchorsCopiesCannotFollowIt() throws Exception {
    KeyStore store = here.load(PROD, PASSWORD);
    here.disk.fill(path -> path.startsWith(Computer.ANCHOR));
    try (Warnings warnings = new Warnings()) {
      assertThatThrownBy(() -> here.saveDirectly(store, PROD, "second"))
          .hasMessageContaining("old password");
      assertThat(warnings.messages()).singleElement().asString().contains("Free some disk space");
    }
    assertThat(aliases(PROD)).containsExactly("base");
  }

  @Test
  void storeThatAnotherCreatorOverwroteIsReportedUntilItIsBack() throws Exception {
    KeyStore slow = here.load(DEV, PASSWORD);
    set(here, DEV, "lost");
    here.saveLikeKeytool(slow, DEV, PASSWORD);
    Path rescued = Computer.HOME.resolve("rescued.psa");

    try (Warnings warnings = new Warnings()) {
      aliases(PROD);
      aliases(DEV);
      assertThat(warnings.messages()).hasSize(1);
      Outcome warning = new Outcome(0, "", warnings.messages().get(0));
      psa(Stream.of(warning.step("recover", rescued)).toArray()).done();
      assertThat(aliases(rescued)).containsExactly("lost");
      warnings.messages().clear();
      aliases(DEV);
      aliases(rescued);
      assertThat(warnings.messages()).isEmpty();
    }
  }

  @Test
  void programThatLoadsAColleaguesCopyDoesNotPutTheOwnersKeysUnderItsPassword() throws Exception {
    set(here, PROD, "a");
    delete(PROD, "a");
    psa("list", "--keystore", PROD).done();
    Computer laptop = here.copy();
    laptop.saveDirectly(laptop.load(PROD, PASSWORD), PROD, "theirs");
    here.disk.put(DEV, laptop.disk.bytes(PROD));
    here.load(DEV, "theirs");

    psa(Stream.of(psa("list", "--keystore", PROD).step("--separate", PROD)).toArray()).done();

    psa("undelete", "--keystore", PROD, "--alias", "a").done();
  }

  @Test
  void copiesExpireOnADiskThatTheyHaveFilled() throws Exception {
    String replaced = set(here, PROD, "a");
    set(here, PROD, "a");
    here.disk.fill(path -> true);
    for (int week = 0; week < 5; week++) {
      here.now = here.now.plus(Duration.ofDays(7));
      aliases(PROD);
    }
    assertThat(readableInAnchor(PASSWORD)).isNotEmpty().doesNotContain(replaced);
  }
}
