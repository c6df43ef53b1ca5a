package io.psa4j.conformance.compatibility;

import static io.psa4j.conformance.compatibility.Build.CURRENT;
import static io.psa4j.conformance.compatibility.Build.RELEASED;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The release works on a store that the current build has changed, and loses nothing of it. */
class DowngradeIT extends OnAMachine {
  private final Map<String, String> retired = new TreeMap<>();
  private Map<String, String> expected;

  /** Set once the release has changed a file's password, which it does not for the kept copies. */
  private String earlierPassword;

  /** The keys are retired at the start, so the last to come back has been through every step. */
  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "TOKEN_IN_A_DATABASE")
  void retiredKeysOutlastWhateverTheReleaseDoes(Layout layout) throws Exception {
    expected = machine.fill(layout);
    try (Running current = machine.start(CURRENT)) {
      for (String alias : new String[] {"rsa", "ec", "aes"}) {
        current.ask("delete", alias);
        retired.put(alias, expected.remove(alias));
      }
      retired.put("hmac", expected.get("hmac"));
      expected.putAll(current.ask("add", "hmac"));
    }

    releaseReads();
    undelete("aes", "aes");

    try (Running released = machine.start(RELEASED)) {
      assertThat(released.ask("describe")).isEqualTo(expected);
      expected.putAll(released.ask("add", "added"));
      released.ask("delete", "ed25519");
      expected.remove("ed25519");
      if (machine.isLive()) {
        long edition = machine.edition();
        expected.putAll(released.ask("overwrite", UNTIL_COMPACTED));
        assertThat(machine.edition()).as("the log's edition").isNotEqualTo(edition);
      }
    }
    undelete("hmac", "former");

    Map<String, String> formerSettings = Map.copyOf(machine.environment);
    try (Running released = machine.start(RELEASED)) {
      machine.changeRoot(released);
    }
    assertRefusedWith(formerSettings, layout);
    earlierPassword = machine.isLive() ? null : formerSettings.get("PSA_PASSWORD");
    undelete("rsa", "rsa");

    releaseBacksUpAndRestores();
    undelete("ec", "ec");
    releaseReads();
  }

  private void releaseReads() throws IOException {
    assertThat(machine.contents(RELEASED)).isEqualTo(expected);
    assertThat(machine.psa(RELEASED, "verify" + machine.target())).startsWith("OK");
    if (machine.isLive()) {
      assertThat(machine.psa(RELEASED, "audit").lines())
          .anyMatch(line -> line.contains("store-created"))
          .hasSameSizeAs(machine.psa(CURRENT, "audit").lines().toList());
    }
  }

  /** Nothing that the release does not know of may keep the former root key alive. */
  private void assertRefusedWith(Map<String, String> formerSettings, Layout layout)
      throws IOException {
    Map<String, String> settings = Map.copyOf(machine.environment);
    machine.environment.putAll(formerSettings);
    assertThat(machine.refusal(CURRENT))
        .isEqualTo(layout.root == Layout.Root.PASSWORD ? "WRONG_PASSWORD" : "NOT_SUPPORTED");
    machine.environment.putAll(settings);
  }

  private void releaseBacksUpAndRestores() throws IOException {
    if (machine.isLive()) {
      machine.psa(RELEASED, "backup keys.backup");
      machine.psa(RELEASED, "restore --yes keys.backup");
    } else {
      Files.write(machine.file(), new byte[0]);
      machine.psa(RELEASED, "recover" + machine.target());
    }
  }

  private void undelete(String alias, String as) throws IOException {
    String renaming = as.equals(alias) ? "" : " --as " + as;
    String command = "undelete --alias " + alias + renaming + machine.target();
    if (earlierPassword == null) {
      machine.psa(CURRENT, command);
    } else {
      assertThat(machine.psa(CURRENT, command, 1)).contains("Add --earlier-password");
      machine.psa(CURRENT, command + " --earlier-password", 0, earlierPassword + "\n");
    }
    expected.put(as, retired.remove(alias));
    assertThat(machine.contents(CURRENT)).isEqualTo(expected);
  }

  @Test
  void releaseRestoresABackupOfTheCurrentBuildWithItsRetiredKeys() throws Exception {
    expected = machine.fill(Layout.PASSWORD_IN_A_DIRECTORY);
    try (Running current = machine.start(CURRENT)) {
      current.ask("delete", "rsa");
      retired.put("rsa", expected.remove("rsa"));
      machine.psa(CURRENT, "backup keys.backup");
      current.ask("add", "later");
    }

    machine.psa(RELEASED, "restore --yes keys.backup");

    assertThat(machine.contents(RELEASED)).isEqualTo(expected);
    undelete("rsa", "rsa");
  }

  @Test
  void releasedNodeKeepsUsingItsKeyThroughARollingUpgrade() throws Exception {
    expected = machine.fill(Layout.KEY_FILE_IN_TWO_DATABASES);
    long edition = machine.edition();
    try (Running released = machine.start(RELEASED);
        Running current = machine.start(CURRENT)) {
      released.ask("hold", "hmac");
      Map<String, String> mac = released.ask("use");
      assertThat(expected.get("hmac")).endsWith(mac.get("mac"));

      FutureTask<Void> writing =
          new FutureTask<>(
              () -> {
                for (int i = 0; i < 10; i++) {
                  expected.putAll(current.ask("add", "new" + i % 5));
                }
                current.ask("delete", "aes");
                expected.remove("aes");
                expected.putAll(current.ask("overwrite", UNTIL_COMPACTED));
                return null;
              });
      new Thread(writing).start();
      await(
          () -> {
            assertThat(released.ask("use")).isEqualTo(mac);
            return writing.isDone();
          });
      writing.get();
      assertThat(machine.edition()).as("the log's edition").isNotEqualTo(edition);

      // A commit of its own brings the released node up to date.
      expected.putAll(released.ask("add", "old"));
      assertThat(released.ask("describe")).isEqualTo(expected);
      assertThat(released.ask("use")).isEqualTo(mac);
      expected.putAll(current.ask("add", "new"));
      assertThat(current.ask("describe")).isEqualTo(expected);

      current.ask("delete", "hmac");
      await(() -> released.refusal("use") != null);
      assertThat(released.refusal("use")).isEqualTo("INVALID_HANDLE");
    }
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(Duration.ofMinutes(2));
      Thread.sleep(10);
    }
  }
}
