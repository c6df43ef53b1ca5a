package io.psa4j.conformance.compatibility;

import static io.psa4j.conformance.compatibility.Build.CURRENT;
import static io.psa4j.conformance.compatibility.Build.RELEASED;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the release stored opens, whole, in the current build. */
class UpgradeIT extends OnAMachine {
  @ParameterizedTest
  @EnumSource
  void storeOpensWholeNoticesRollbackAndTakesChanges(Layout layout) throws Exception {
    Map<String, String> expected = machine.fill(layout);
    Machine.Copy older = machine.copy();
    Map<String, String> history;
    try (Running released = machine.start(RELEASED)) {
      expected.putAll(released.ask("add", "last"));
      history = released.ask("history");
    }
    Machine.Copy latest = machine.copy();
    Map<String, String> backedUp = new TreeMap<>(expected);
    if (machine.isLive()) {
      machine.psa(RELEASED, "backup released.backup");
    }

    // Before the current build has seen the store, so that only the release's anchor can tell.
    older.putBack();
    assertThat(machine.refusal(CURRENT)).isEqualTo("ROLLED_BACK");
    latest.putBack();

    try (Running current = machine.start(CURRENT)) {
      assertThat(current.ask("describe")).isEqualTo(expected);
      assertThat(current.ask("history")).containsAllEntriesOf(history);

      expected.putAll(current.ask("add", "added"));
      current.ask("rename", "ec", "renamed");
      expected.put("renamed", expected.remove("ec"));
      String replacement = current.ask("add", "hmac").get("hmac");
      assertThat(expected.put("hmac", replacement)).isNotEqualTo(replacement);
      current.ask("delete", "aes");
      expected.remove("aes");
      if (machine.isLive()) {
        expected.putAll(current.ask("overwrite", "1"));
      }
    }
    Machine.Copy changed = machine.copy();
    latest.putBack();
    assertThat(machine.refusal(CURRENT)).isEqualTo("ROLLED_BACK");
    changed.putBack();

    try (Running current = machine.start(CURRENT)) {
      assertThat(current.ask("describe")).isEqualTo(expected);
      machine.changeRoot(current);
    }
    assertThat(machine.contents(CURRENT)).isEqualTo(expected);

    if (machine.isLive()) {
      machine.psa(CURRENT, "backup current.backup");
      machine.psa(CURRENT, "restore -y released.backup");
      assertThat(machine.contents(CURRENT)).isEqualTo(backedUp);
      machine.psa(CURRENT, "restore -y current.backup");
      assertThat(machine.contents(CURRENT)).isEqualTo(expected);
    }
  }

  @Test
  void fileThatWasCutShortComesBackFromTheReleasesRecoveryCopy() throws Exception {
    Map<String, String> expected = machine.fill(Layout.FILE);
    Files.write(machine.file(), new byte[0]);

    // The release noted no paths, so nothing shows whose copy it is, and the refusal says which.
    String advice = machine.psa(CURRENT, "recover" + machine.target(), 1);
    String id = advice.replaceFirst("(?s).*'psa recover --id (\\S+) .*", "$1");
    machine.psa(CURRENT, "recover --id " + id + machine.target());

    assertThat(machine.contents(CURRENT)).isEqualTo(expected);
  }

  @Test
  void placeholderStillLeadsToTheLiveStore() throws Exception {
    Map<String, String> expected = machine.fill(Layout.PASSWORD_IN_A_DIRECTORY);
    machine.psa(RELEASED, "placeholder live.ref");

    try (Running current = machine.start(CURRENT, "live.ref")) {
      assertThat(current.ask("describe")).isEqualTo(expected);
    }
  }
}
