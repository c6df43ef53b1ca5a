package io.psa4j.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.MemoryAnchor;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.format.CommitHeader;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.log.Ledger;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.wiring.Host;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SealedStoreTest {
  private static final RootKey ROOT = new RandomKeyRoot(new byte[32]);
  private static final byte[] VALUE = {1, 2, 3};

  private StoreOpener opener;
  private SealedStore store;

  private static StoreOpener opener(byte[] log, Anchor.Head head) {
    return new StoreOpener(
        StoreKind.LIVE, new MemoryMedium(log), new MemoryAnchor(head), OptionalLong.empty());
  }

  @BeforeEach
  void create() throws Exception {
    opener = opener(new byte[0], null);
    store = opener.create(ROOT, List.of());
  }

  private static ObjectName uid(long uid) {
    return ObjectName.of(Space.ITS, 1, uid);
  }

  private static ObjectName alias(String alias) {
    return ObjectName.of(Space.ALIAS, 1, alias);
  }

  private byte[] log() throws Exception {
    return opener.medium().exclusively(log -> log.read(0, (int) log.size()));
  }

  private Status refusal(SealedStore.Change change) {
    return assertThrows(PsaException.class, () -> store.change(change)).status();
  }

  private static void record(Transaction transaction, String detail) throws PsaException {
    AuditLog.record(transaction, AuditEvent.Type.KEY_CREATED, 1, detail);
  }

  @Test
  void changeAndItsEventAreOneCommit() throws Exception {
    store.change(
        transaction -> {
          transaction.put(uid(1), VALUE);
          record(transaction, "key 1");
        });
    assertThat(store.read(View::head).generation()).isEqualTo(2);
    assertThat(opener.open(ROOT).read(AuditLog::read))
        .extracting(AuditEvent::detail)
        .containsExactly("key 1");
  }

  @Test
  void changeThatThrowsWritesNothingNotEvenItsEvent() throws Exception {
    byte[] before = log();
    Status status =
        refusal(
            transaction -> {
              record(transaction, "key 1");
              transaction.put(uid(1), VALUE);
              transaction.put(uid(2), VALUE, ObjectInfo.MAX_SIZE + 1, 0);
            });
    assertThat(status).isEqualTo(Status.INSUFFICIENT_STORAGE);
    assertThat(log()).isEqualTo(before);
  }

  @Test
  void auditLogKeepsTheLatestTenThousandEventsInOrder() throws Exception {
    for (int batch = 0; batch < 11; batch++) {
      int first = 1000 * batch;
      store.change(
          transaction -> {
            for (int event = first; event < first + 1000; event++) {
              record(transaction, Integer.toString(event));
            }
          });
    }
    assertThat(store.read(AuditLog::read)).hasSize(11_000);
    store.change(transaction -> record(transaction, "11000"));
    List<Integer> kept =
        opener.open(ROOT).read(AuditLog::read).stream()
            .map(event -> Integer.parseInt(event.detail()))
            .toList();
    assertThat(kept).hasSize(10_000).isSorted().startsWith(1001).endsWith(11_000);
    assertThat(store.read(View::usedBytes)).isZero();
  }

  @Test
  void objectLimitRefusesOneMoreButNotAReplacement() throws Exception {
    store.change(
        transaction -> {
          transaction.put(uid(1), VALUE);
          transaction.put(uid(2), VALUE);
        });
    SealedStore.Change third =
        transaction -> {
          transaction.put(uid(3), VALUE);
          transaction.checkLimits(OptionalLong.empty(), 2);
        };
    assertThat(refusal(third)).isEqualTo(Status.INSUFFICIENT_STORAGE);
    store.change(
        transaction -> {
          transaction.remove(uid(1));
          record(transaction, "events do not count");
          third.apply(transaction);
        });
    assertThat(store.<List<ObjectName>>read(view -> List.copyOf(view.names(Space.ITS))))
        .containsExactly(uid(2), uid(3));
  }

  @Test
  void nameOf8192BytesIsKeptAndALongerOneIsRefused() throws Exception {
    String longest = "\ud83d\udd11".repeat(2048);
    store.change(transaction -> transaction.put(alias(longest), VALUE));
    assertThat(refusal(transaction -> transaction.put(alias(longest + "a"), VALUE)))
        .isEqualTo(Status.INVALID_ARGUMENT);
    String stored =
        opener.open(ROOT).read(view -> view.names(Space.ALIAS).iterator().next().text());
    assertThat(stored).isEqualTo(longest);
  }

  @Test
  void nameWithHalfASurrogatePairReachesNoOtherObject() throws Exception {
    store.change(transaction -> transaction.put(alias("key?"), VALUE));
    store.change(transaction -> transaction.remove(alias("key\ud800")));
    assertThat(refusal(transaction -> transaction.put(alias("key\ud800"), new byte[0])))
        .isEqualTo(Status.INVALID_ARGUMENT);
    assertThat(store.<byte[]>read(view -> view.get(alias("key?")))).isEqualTo(VALUE);
  }

  @Test
  void changeCountAndVersionFollowTheContents() throws Exception {
    long count = store.changeCount();
    store.change(transaction -> transaction.put(uid(1), VALUE));
    long version = store.read(view -> view.version(uid(1)));
    assertThat(store.changeCount()).isGreaterThan(count);
    opener.open(ROOT).change(transaction -> transaction.put(uid(1), VALUE));
    assertThat(store.<Long>read(view -> view.version(uid(1)))).isNotIn(0L, version);
  }

  @Test
  void tornChangeToAnotherKindOfRootLeavesThePasswordInForce() throws Exception {
    PasswordRoot password = Host.LOCAL.password("secret".toCharArray());
    store.change(transaction -> transaction.rewrap(password));
    Anchor.Head head = store.read(View::head);
    byte[] before = log();
    store.change(transaction -> transaction.rewrap(ROOT));
    byte[] torn = log();
    System.arraycopy(before, 0, torn, 0, before.length);
    torn[torn.length - 1] ^= 1;
    assertThat(opener(torn, head).open(password).read(View::head)).isEqualTo(head);
    assertThat(assertThrows(PsaException.class, () -> opener(torn, head).open(ROOT)).fault())
        .contains(StoreFault.WRONG_PASSWORD);
  }

  @Test
  void lastCommitWithATornSeedIsUnfinishedUnlessTheAnchorHasSeenIt() throws Exception {
    Anchor.Head before = store.read(View::head);
    int seed = log().length + CommitHeader.LENGTH;
    store.change(transaction -> transaction.put(uid(1), VALUE));
    Anchor.Head after = store.read(View::head);
    byte[] torn = log();
    torn[seed] ^= 1;
    assertThat(opener(torn, before).open(ROOT).read(View::head)).isEqualTo(before);
    assertThat(assertThrows(PsaException.class, () -> opener(torn, after).open(ROOT)).fault())
        .contains(StoreFault.DAMAGED);
  }

  @Test
  void anchorThatLagsIsStillReachedAfterHundredsOfCommits() throws Exception {
    store.change(transaction -> transaction.put(uid(1), VALUE));
    Anchor.Head lagging = store.read(View::head);
    store.change(transaction -> transaction.put(uid(2), VALUE));
    Ledger ledger =
        Ledger.unlock(
            opener.storeName(), MemoryMedium.bytesOf(log()), ROOT, store.read(View::head));
    for (int i = 3; i < 300; i++) {
      ObjectName name = uid(i);
      store.change(transaction -> transaction.put(name, new byte[1000]));
    }
    Medium.Bytes later = MemoryMedium.bytesOf(log());
    assertThat(ledger.continuesIn(later, lagging)).isTrue();

    ledger.replay(later, lagging);

    assertThat(ledger.reaches(lagging)).isTrue();
  }
}
