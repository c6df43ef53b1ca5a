package io.psa4j.conformance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Anchor.Head;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** What every anchor must do. Each test has names of its own, so all may share one backing. */
abstract class AnchorContract {
  private static final int RACERS = 3;

  final String name = newName();
  final byte[] secret = Secrets.random(32);
  final UUID store = UUID.randomUUID();

  /** Returns a new anchor without an owner, on the same backing state as every other. */
  abstract Anchor anchor(String name) throws Exception;

  static String newName() {
    return "store-" + HexFormat.of().formatHex(Secrets.random(16));
  }

  /** Returns the anchor as another process of the store's owner would have it. */
  final Anchor owned() throws Exception {
    return anchor(name).ownedBy(secret.clone());
  }

  /** Returns a commit that no other call returns. */
  final Head head(long generation) {
    return new Head(store, generation, HexFormat.of().formatHex(Secrets.random(32)));
  }

  /** Makes the first record. */
  final Head anchored(long generation) throws Exception {
    Head head = head(generation);
    assertThat(owned().compareAndSet(null, head)).isTrue();
    return head;
  }

  @Test
  void unknownStoreHasNoRecordAndCannotAdvance() throws Exception {
    Anchor anchor = owned();

    assertThat(anchor.read()).isEmpty();
    assertThat(anchor.isWritable()).isTrue();
    assertThat(anchor.compareAndSet(head(1), head(2))).isFalse();
    anchor.forget();

    assertThat(anchor(name).read()).isEmpty();
    assertThat(anchor.location()).isNotBlank().isEqualTo(anchor(name).location());
    assertThat(anchor.lease().isNegative()).isFalse();
  }

  @Test
  void everyObjectSeesEachAdvanceAtOnce() throws Exception {
    Anchor first = owned();
    Anchor second = owned();
    Anchor reader = anchor(name);
    Head latest = null;
    for (int generation = 0; generation < 3; generation++) {
      Head next = head(generation);
      assertThat((generation == 1 ? second : first).compareAndSet(latest, next)).isTrue();
      latest = next;

      assertThat(List.of(first.read(), second.read(), reader.read()))
          .allSatisfy(found -> assertThat(found).contains(next));
    }
  }

  @Test
  void expectationThatDiffersInAnyPartChangesNothing() throws Exception {
    Head held = anchored(7);
    Anchor anchor = owned();

    assertThat(anchor.compareAndSet(null, head(8))).isFalse();
    for (Head other :
        List.of(
            head(7),
            new Head(store, 6, held.digest()),
            new Head(UUID.randomUUID(), 7, held.digest()))) {
      assertThat(anchor.compareAndSet(other, head(8))).as("%s", other).isFalse();
    }

    assertThat(anchor.read()).contains(held);
  }

  @Test
  void anyHeadMayFollowAnyOtherOrItself() throws Exception {
    Head least = new Head(new UUID(0, 0), 0, "00".repeat(32));
    Head greatest = new Head(new UUID(-1, -1), Long.MAX_VALUE, "ff".repeat(32));
    Anchor anchor = owned();
    Head latest = null;

    for (Head next : List.of(greatest, greatest, least)) {
      assertThat(anchor.compareAndSet(latest, next)).isTrue();
      assertThat(anchor.read()).contains(next);
      latest = next;
    }
  }

  @Test
  void recordForgottenWithoutAnOwnerIsGoneAndAnotherOwnerStartsAfresh() throws Exception {
    Anchor former = owned();
    Head held = head(3);
    assertThat(former.compareAndSet(null, held)).isTrue();

    anchor(name).forget();

    assertThat(former.read()).isEmpty();
    assertThat(former.compareAndSet(held, head(4))).isFalse();
    Anchor successor = anchor(name).ownedBy(Secrets.random(32));
    Head fresh = head(0);
    assertThat(successor.compareAndSet(null, fresh)).isTrue();
    assertThat(successor.read()).contains(fresh);
  }

  @Test
  void namesKeepTheirRecordsApart() throws Exception {
    Head held = anchored(1);
    Anchor neighbour = anchor(newName()).ownedBy(secret.clone());

    assertThat(neighbour.read()).isEmpty();
    assertThat(neighbour.compareAndSet(null, head(5))).isTrue();
    assertThat(owned().read()).contains(held);
    neighbour.forget();

    assertThat(neighbour.read()).isEmpty();
    assertThat(owned().read()).contains(held);
  }

  @Test
  void oneOfSeveralRacersCreatesAndOneAdvances() throws Exception {
    Head created = race(null, 1);
    race(created, 2);
  }

  private Head race(Head expected, long generation) throws Exception {
    CyclicBarrier start = new CyclicBarrier(RACERS);
    List<Callable<Head>> racers = new ArrayList<>();
    for (int i = 0; i < RACERS; i++) {
      Anchor anchor = owned();
      Head next = head(generation);
      racers.add(
          () -> {
            start.await();
            return anchor.compareAndSet(expected, next) ? next : null;
          });
    }
    List<Head> winners = new ArrayList<>();
    ExecutorService threads = Executors.newFixedThreadPool(RACERS);
    try {
      for (Future<Head> result : threads.invokeAll(racers)) {
        if (result.get() != null) {
          winners.add(result.get());
        }
      }
    } finally {
      threads.shutdownNow();
    }
    assertThat(winners).containsExactly(owned().read().orElseThrow());
    return winners.get(0);
  }

  @Test
  void interruptedThreadFinishesItsCallAndStaysInterrupted() throws Exception {
    Head held = anchored(1);
    Head next = head(2);
    Anchor anchor = owned();

    Thread.currentThread().interrupt();
    try {
      advance(anchor, held, next);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  static void advance(Anchor anchor, Head from, Head to) throws PsaException {
    assertThat(anchor.compareAndSet(from, to)).isTrue();
    assertThat(anchor.read()).contains(to);
  }
}
