package io.psa4j.cli.entries;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import io.psa4j.admin.Entries;
import io.psa4j.admin.RetiredEntries;
import io.psa4j.cli.Machine;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.RetiredEntry;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Retention in the live store, through the command and the public API. */
class UndeleteTest {
  @TempDir Path temp;
  private Machine machine;

  @BeforeEach
  void create() throws Exception {
    machine = new Machine(temp);
    machine.addKeys("data", "other");
  }

  @Test
  void deletedEntry_isListedAsRetiredAndComesBackFromABackup() throws Exception {
    JsonObject before = machine.json("list").get(0);
    machine.live().deleteEntry("data");
    machine.psa("backup", machine.path("backup")).done();
    Machine restored = new Machine(temp.resolve("elsewhere"));
    restored.psa("restore", machine.path("backup")).done();

    JsonObject retired = restored.json("list", "--retired").get(0);
    assertThat(retired.get("reason").getAsString()).isEqualTo("deleted");
    assertThat(
            Duration.between(
                    Instant.parse(retired.get("retired").getAsString()),
                    Instant.parse(retired.get("expires").getAsString()))
                .toDays())
        .isEqualTo(30);
    assertThat(restored.aliases()).containsExactly("other");

    restored.psa("undelete", "--alias", "DATA").done();
    assertThat(restored.json("list").get(0)).isEqualTo(before);
    assertThat(restored.events()).endsWith("key-retired", "store-restored", "key-undeleted");
    restored.psa("undelete", "--alias", "data").refused("psa list --retired");
  }

  @Test
  void destroy_namesEveryAliasAndAsks() throws Exception {
    KeyStore keys = machine.live();
    keys.setEntry("twin", keys.getEntry("data", null), null);

    machine.psa("destroy", "--alias", "data").refused("IN USE as 'data', 'twin'", "Not confirmed");
    assertThat(machine.aliases()).hasSize(3);

    machine.answering("yes\n", "destroy", "--alias", "data").done();
    assertThat(machine.aliases()).containsExactly("other");
    assertThat(machine.json("list", "--retired")).isEmpty();
  }

  @Test
  void restore_namesWhatGoesAndComes() throws Exception {
    machine.psa("backup", machine.path("backup")).done();
    machine.psa("destroy", "--alias", "data", "--yes").done();
    machine.psa("generate", "--alias", "newer", "--type", "aes").done();

    assertThat(machine.psa("restore", machine.path("backup")).refused("Not confirmed").out())
        .containsPattern("Goes: +newer")
        .containsPattern("Comes: +data")
        .doesNotContain("other");
  }

  @Test
  void program_doesTheSameThroughTheApi() throws Exception {
    machine.live().deleteEntry("data");
    machine.live().deleteEntry("other");
    try (PsaStore store = machine.open()) {
      RetiredEntries retired = Entries.of(store).retired();
      assertThat(retired.list()).extracting(RetiredEntry::alias).containsExactly("other", "data");
      retired.undelete("Data", RetiredEntries.ANY_KEY, "Back");
      retired.planDestructionOfRetired("other", RetiredEntries.ANY_KEY).run();
      assertThat(retired.list()).isEmpty();
      assertThat(machine.aliases()).containsExactly("back");
      retired.planDestruction("back", RetiredEntries.ANY_KEY).run();
    }
    assertThat(machine.aliases()).isEmpty();
  }
}
