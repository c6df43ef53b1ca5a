package io.psa4j.internal.store;

import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.testing.Machine;
import io.psa4j.testing.Together;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GroupCommitTest {
  private static final int UIDS = 5;
  private static final long QUOTA = 480;

  private static SealedStore open(Machine machine) throws PsaException {
    StoreOpener plain = machine.opener();
    return new StoreOpener(StoreKind.LIVE, plain.medium(), plain.anchor(), OptionalLong.of(QUOTA))
        .open(ROOT);
  }

  /** Each kind of change reads what an earlier one may have written, and some then fail. */
  private static SealedStore.Change draw(Random random) {
    ObjectName one = its(1 + random.nextInt(UIDS));
    ObjectName other = its(1 + random.nextInt(UIDS));
    byte[] text = ("v" + random.nextInt(1000)).getBytes(UTF_8);
    Assets assets = new Assets(Space.ITS, Settings.DEFAULT_CLIENT_ID);
    return switch (random.nextInt(7)) {
      case 0, 1 -> t -> t.put(one, text);
      case 2 -> t -> assets.remove(t, t.lifecycle(), one);
      case 3 ->
          t -> {
            byte[] data = assets.get(t, one, 0, 100);
            t.remove(one);
            t.put(other, data);
            t.passOn(one, other);
          };
      case 4 ->
          t ->
              t.put(
                  one,
                  (t.count(Space.ITS)
                          + " "
                          + t.usedBytes()
                          + " "
                          + (t.version(other) == 0)
                          + t.names(Space.ITS).stream().map(ObjectName::number).toList())
                      .getBytes(UTF_8));
      case 5 ->
          t -> {
            t.put(one, text);
            throw new PsaException(Status.GENERIC_ERROR, "given up");
          };
      default -> t -> AuditLog.record(t, AuditEvent.Type.KEY_CREATED, 1, new String(text, UTF_8));
    };
  }

  /** Returns which objects of an earlier log have not been erased from it. */
  private static List<Long> unerased(Machine machine, int formerLength) throws Exception {
    Machine cut = machine.copy();
    cut.disk().put(Machine.LOG, Arrays.copyOf(machine.disk().bytes(Machine.LOG), formerLength));
    return new StoreRepair(cut.opener())
        .salvage(
            ROOT,
            objects ->
                objects.stream()
                    .map(each -> each.info().name())
                    .filter(name -> name.space() == Space.ITS)
                    .map(ObjectName::number)
                    .sorted()
                    .toList());
  }

  @Test
  void groupEndsAsItsChangesWouldOneByOne() throws Exception {
    Machine stocked = Machine.stocked();
    int length = stocked.disk().bytes(Machine.LOG).length;
    long generation = stocked.open().read(View::head).generation();
    Set<Status> failures = new HashSet<>();
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      List<SealedStore.Change> changes = Stream.generate(() -> draw(random)).limit(8).toList();
      Machine grouped = stocked.copy();
      Machine single = stocked.copy();
      SealedStore reference = open(single);

      List<PsaException> outcomes = Together.commit(open(grouped), changes);

      for (int i = 0; i < changes.size(); i++) {
        PsaException expected = Together.attempt(reference, changes.get(i));
        assertThat(String.valueOf(outcomes.get(i)))
            .as("seed %s, change %s", seed, i)
            .isEqualTo(String.valueOf(expected));
        Optional.ofNullable(expected).map(PsaException::status).ifPresent(failures::add);
      }
      assertThat(grouped.contents()).as("seed %s", seed).isEqualTo(single.contents());
      assertThat(grouped.open().read(AuditLog::read))
          .extracting(AuditEvent::detail)
          .isEqualTo(reference.read(AuditLog::read).stream().map(AuditEvent::detail).toList());
      assertThat(unerased(grouped, length)).as("seed %s", seed).isEqualTo(unerased(single, length));
      assertThat(grouped.open().read(View::head).generation())
          .isBetween(generation, generation + 1);
    }
    assertThat(failures)
        .containsExactlyInAnyOrder(
            Status.GENERIC_ERROR, Status.DOES_NOT_EXIST, Status.INSUFFICIENT_STORAGE);
  }

  @Test
  void changeOfLifecycleBindsThoseWhoFollowIt() throws Exception {
    Machine machine = Machine.stocked();

    List<PsaException> outcomes =
        Together.commit(
            machine.open(),
            List.of(
                t -> t.put(its(3), new byte[1]),
                t -> Lifecycles.move(t, -1, Lifecycle.DECOMMISSIONED),
                t -> t.put(its(4), new byte[1])));

    assertThat(outcomes.subList(0, 2)).containsOnlyNulls();
    assertThat(outcomes.get(2)).hasMessageContaining("DECOMMISSIONED");
    assertThat(machine.contents()).isEmpty();
  }

  @Test
  void refusalThatRestedOnAChangeWhichFailedIsNotReported() throws Exception {
    Machine machine = Machine.stocked();
    SealedStore store = machine.open();
    machine.disk().fill(Machine.LOG::equals);

    List<PsaException> outcomes =
        Together.commit(
            store,
            List.of(
                t -> t.put(its(3), new byte[1]),
                t -> {
                  if (t.info(its(3)) != null) {
                    throw new PsaException(Status.ALREADY_EXISTS, "taken");
                  }
                }));

    assertThat(outcomes)
        .extracting(PsaException::status)
        .containsExactly(Status.INSUFFICIENT_STORAGE, Status.INSUFFICIENT_STORAGE);
  }
}
