package io.psa4j.internal.keyring;

import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.store.Lifecycles;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.RetiredEntry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetentionTest {
  @TempDir Path temp;
  private Vault vault;

  @BeforeEach
  void create() throws Exception {
    vault = new Vault(temp.resolve("usual"));
  }

  private static void assertStopped(KeySlot key, String why) {
    assertThatThrownBy(key::checkAlive).hasMessageContaining(why);
  }

  @Test
  void undeleteBringsBackTheLatestEntryAsTheSameKeyWhateverTheClockDid() throws Exception {
    KeySlot first = vault.put("a", 'a');
    KeySlot second = vault.put("a", 'b');
    vault.pass(ofDays(-2));
    vault.aliases.remove("a");
    assertStopped(second, "psa undelete");
    assertThat(vault.retirements().list())
        .extracting(RetiredEntry::reason)
        .containsExactly(RetiredEntry.Reason.DELETED, RetiredEntry.Reason.REPLACED);

    vault.retirements().undelete("a", 0, "a");
    assertThatThrownBy(() -> vault.retirements().undelete("a", 0, "a"))
        .hasMessageContaining("--as");
    vault.retirements().undelete("a", 0, "b");

    second.checkAlive();
    vault.reopen();
    assertThat(List.of(vault.key("a"), vault.key("b"))).containsExactly(second, first);
    assertThat(vault.key("b").attributes()).isEqualTo(first.attributes());
    assertThat(vault.retired()).isEmpty();
  }

  @Test
  void entryOfAKeyThatWasRestrictedMeanwhileComesBackRestricted() throws Exception {
    vault.link("b", vault.put("a", 'a'));
    vault.aliases.remove("a");
    vault.aliases.restrict(vault.key("b"), vault.key("b").attributes().withUsage(KeyUsage.DECRYPT));
    vault.aliases.remove("b");
    vault.retirements().undelete("a", 0, "a");
    assertThat(vault.key("a").attributes().usage()).containsExactly(KeyUsage.DECRYPT);
  }

  @Test
  void certificateIsRetiredUnlessItReplacesItself() throws Exception {
    vault.aliases.putCertificate("ca", new byte[] {1});
    vault.aliases.putCertificate("ca", new byte[] {1});
    vault.aliases.putCertificate("ca", new byte[] {2});
    assertThat(vault.retired()).containsExactly("ca");
    vault.retirements().undelete("ca", 0, "old");
    assertThat(vault.aliases.get("old").orElseThrow().certificates())
        .containsExactly(new byte[] {1});
  }

  @Test
  void retiredEntriesAreInNoQuotaAndNoOtherClientsReach() throws Exception {
    Vault small = new Vault(temp.resolve("small"), "psa.quota", "400");
    for (int i = 0; i < 5; i++) {
      small.put("a", 'a' + i);
    }
    assertThat(small.retired()).hasSize(4);
    assertThat(new Retirements(new StoredKeyring(small.store, 2)).list()).isEmpty();
    assertThatThrownBy(() -> small.retirements().undelete("a", 0, "b"))
        .hasMessageContaining("psa.quota");
    assertThat(small.retired()).hasSize(4);
  }

  @Test
  void destroyErasesEveryVersionOfTheAliasesKeysAndNoOtherKey() throws Exception {
    KeySlot replaced = vault.put("a", 'r');
    vault.link("renamed", vault.put("a", 'k'));
    vault.link("twin", vault.put("a", 'u'));
    assertThat(vault.stillHolds('r') && vault.stillHolds('u')).isTrue();
    vault.reopen();

    vault.destroy("a", /* retiredOnly= */ false);

    assertStopped(replaced, "destroyed");
    assertThat(vault.stillHolds('r') || vault.stillHolds('u')).isFalse();
    assertThat(vault.aliases.list()).containsExactly("renamed");
    assertThat(vault.retired()).isEmpty();
  }

  @Test
  void destroyingTheRetiredSparesWhatIsInUse() throws Exception {
    vault.put("a", 'r');
    KeySlot inUse = vault.put("a", 'u');
    vault.destroy("a", /* retiredOnly= */ true);
    assertThat(vault.stillHolds('r')).isFalse();
    assertThat(vault.key("a")).isEqualTo(inUse);
  }

  @Test
  void destroyErasesNothingButWhatWasAgreed() throws Exception {
    vault.put("a", 'r');
    Erasure erasure = new Erasure(vault.keyring, "a", 0, false);
    List<Erasure.Loss> agreed = erasure.losses();
    vault.put("a", 'u');
    assertThatThrownBy(() -> erasure.run(agreed)).hasMessageContaining("nothing was destroyed");
  }

  @Test
  void decommissioningErasesRetiredKeys() throws Exception {
    vault.put("a", 'r');
    vault.aliases.remove("a");
    vault.store.change(transaction -> Lifecycles.move(transaction, 1, Lifecycle.DECOMMISSIONED));
    assertThat(vault.stillHolds('r')).isFalse();
  }

  @Test
  void storeInUseErasesAnEntryOnTimeAndRecordsEachStep() throws Exception {
    KeySlot replaced = vault.put("a", 'r');
    vault.put("a", 'u');
    for (int day = 1; day < 30; day++) {
      vault.pass(ofDays(1));
      vault.put("a", 'u');
    }
    replaced.checkAlive();
    vault.pass(ofDays(1));
    assertStopped(replaced, "expired");
    assertThat(vault.retired()).isEmpty();
    vault.reopen();
    assertThat(vault.stillHolds('r')).isFalse();
    assertThat(vault.store.read(AuditLog::read))
        .filteredOn(
            event -> event.detail().contains(Integer.toHexString(replaced.attributes().id())))
        .extracting(AuditEvent::type)
        .containsExactly(
            AuditEvent.Type.KEY_CREATED, AuditEvent.Type.KEY_RETIRED, AuditEvent.Type.KEY_EXPIRED);
  }

  @Test
  void storeThatIsSeldomOpenedErasesOnceTheClockHasProvedItself() throws Exception {
    vault.put("a", 'r');
    vault.aliases.remove("a");
    vault.pass(ofDays(100));
    vault.reopen();
    assertThat(vault.retired()).containsExactly("a");
    vault.pass(ofDays(100));
    vault.reopen();
    assertThat(vault.stillHolds('r')).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {31, 3650, -3650})
  void clockThatIsWrongForAWeekErasesNothing(int error) throws Exception {
    vault.put("before", 'r');
    vault.aliases.remove("before");
    vault.pass(ofDays(error));
    vault.put("during", 'd');
    vault.aliases.remove("during");
    for (int day = 0; day < 7; day++) {
      vault.pass(ofDays(1));
      vault.reopen();
      vault.put("other", 'o');
    }
    vault.pass(ofDays(-error));
    for (int day = 7; day < 29; day++) {
      vault.pass(ofDays(1));
      vault.put("other", 'o');
    }
    assertThat(vault.retired()).containsExactly("during", "before");
  }

  @Test
  void openingWithTheRightClockCancelsAWrongReading() throws Exception {
    vault.put("a", 'r');
    vault.aliases.remove("a");
    for (int glitch = 0; glitch < 3; glitch++) {
      vault.pass(ofDays(365));
      vault.reopen();
      vault.pass(ofDays(4 - 365));
      vault.reopen();
      vault.pass(ofDays(4));
      vault.reopen();
    }
    assertThat(vault.retired()).containsExactly("a");
    vault.pass(ofDays(6));
    vault.reopen();
    assertThat(vault.stillHolds('r')).isFalse();
  }

  @Test
  void earlierVersionsThatADestroyerLeftAreErasedAtTheNextOpening() throws Exception {
    vault.put("a", 'r');
    byte[] first = Files.readAllBytes(vault.log);
    vault.aliases.remove("a");
    vault.destroy("a", /* retiredOnly= */ true);
    byte[] halfErased = Files.readAllBytes(vault.log);
    System.arraycopy(first, 0, halfErased, 0, first.length);
    Files.write(vault.log, halfErased);
    assertThat(vault.stillHolds('r')).isTrue();
    vault.reopen();
    assertThat(vault.stillHolds('r')).isFalse();
  }

  @Test
  void restrictingLeavesNoVersionWithTheWiderPolicy() throws Exception {
    KeySlot key = vault.put("a", 'r');
    vault.aliases.restrict(key, key.attributes().withUsage(KeyUsage.DECRYPT));
    byte[] log = Files.readAllBytes(vault.log);
    List<Set<KeyUsage>> usages = new ArrayList<>();
    for (int end = log.length; end > 400; end -= 40) {
      for (LazyObject object : Vault.salvage(Arrays.copyOf(log, end))) {
        if (object.info().name().space() == Space.KEY) {
          usages.add(KeyRecord.decode(1, object.loader().load()).attributes().usage());
        }
      }
    }
    assertThat(usages).containsOnly(Set.of(KeyUsage.DECRYPT));
  }

  /** A copier opens the file and fixes the length first, and reads the bytes later. */
  @Test
  void copyOfTheLogTakenAcrossChangesHoldsEveryKeyThatExistedThroughout() throws Exception {
    for (String retention : List.of("30d", "0")) {
      Vault busy = new Vault(temp.resolve(retention), "psa.retention", retention);
      KeySlot renamed = busy.put("renamed", 'a');
      busy.put("renewed", 'b');
      KeySlot restricted = busy.put("restricted", 'c');
      int length = (int) Files.size(busy.log);
      Path held = Files.createLink(temp.resolve("held " + retention), busy.log);

      busy.link("new", renamed);
      busy.aliases.remove("renamed");
      busy.put("renewed", 'b');
      if (retention.equals("30d")) {
        busy.aliases.remove("new");
        busy.link("newer", renamed);
        busy.put("renewed", 'd');
      }
      busy.aliases.restrict(restricted, restricted.attributes().withUsage(KeyUsage.DECRYPT));

      StoreOpener copy = Vault.opener(Arrays.copyOf(Files.readAllBytes(held), length));
      new StoreRepair(copy).adopt(Vault.ROOT, /* acceptOlder= */ false, done -> List.of());
      StoredAliases copied = new StoredAliases(new StoredKeyring(copy.open(Vault.ROOT), 1));
      assertThat(copied.list()).containsExactlyInAnyOrder("renamed", "renewed", "restricted");
      assertThat(copied.get("renamed").orElseThrow().key()).isEqualTo(renamed);
    }
  }

  @Test
  void salvageBringsBackNoEntryThatWasDeletedOrRenamed() throws Exception {
    vault.link("new", vault.put("old", 'a'));
    vault.aliases.remove("old");
    vault.put("deleted", 'b');
    vault.aliases.remove("deleted");
    List<ObjectName> names =
        Vault.salvage(Files.readAllBytes(vault.log)).stream()
            .map(object -> object.info().name())
            .toList();
    assertThat(names)
        .filteredOn(name -> name.space() == Space.ALIAS)
        .extracting(ObjectName::text)
        .containsExactly("new");
    assertThat(names).filteredOn(name -> name.space() == Space.KEY).hasSize(1);
    assertThat(names).filteredOn(name -> name.space() == Space.RETIRED).hasSize(2);
  }
}
