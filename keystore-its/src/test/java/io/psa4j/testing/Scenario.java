package io.psa4j.testing;

import static io.psa4j.testing.Machine.LOG;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.Machine.remove;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.store.Lifecycles;
import io.psa4j.internal.store.RootChanges;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.wiring.LiveStores;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** An operation on the live store that must be atomic, and the state from which it starts. */
public record Scenario<M extends Machine>(
    String name, Trial.Step<M> setUp, Trial.Operation<M> operation, Trial.Observer<M> observer) {
  /** Replacing an object of this size leaves enough waste to start a compaction. */
  public static final String LARGE = "x".repeat(66_000);

  public interface OnStore {
    void run(SealedStore store) throws PsaException;
  }

  public Scenario(String name, Trial.Step<M> setUp, Trial.Operation<M> operation) {
    this(name, setUp, operation, Scenario::describe);
  }

  /** Returns what the engine itself does. */
  public static <M extends Machine> List<Scenario<M>> ofTheEngine(
      Function<SimulatedDisk, M> machines) {
    return List.of(
        new Scenario<M>(
            "create", m -> {}, m -> () -> LiveStores.openOrCreate(m.wiring(), ROOT).close()),
        new Scenario<M>("add", Machine::stock, live(s -> put(s, its(3), "three"))),
        new Scenario<M>("overwrite", Machine::stock, live(s -> put(s, its(1), "uno"))),
        new Scenario<M>(
            "long write", Machine::stock, live(s -> put(s, its(3), "y".repeat(20_000)))),
        new Scenario<M>(
            "add after a torn write", Scenario::tear, live(s -> put(s, its(3), "three"))),
        new Scenario<M>(
            "remove",
            Machine::stock,
            live(s -> remove(s, its(1))),
            m -> describe(m) + ", salvageable " + isSalvageable(m)),
        new Scenario<M>(
            "group",
            Machine::stock,
            live(
                s ->
                    Together.commitAll(
                        s,
                        t -> t.put(its(3), new byte[] {'a'}),
                        t -> t.remove(its(2)),
                        t -> t.put(its(3), new byte[] {'b'}),
                        t -> t.put(its(4), "y".repeat(5_000).getBytes(UTF_8))))),
        new Scenario<M>(
            "group that removes an heir",
            Machine::stock,
            live(
                s ->
                    Together.commitAll(
                        s,
                        t -> {
                          t.put(its(3), new byte[] {'a'});
                          t.remove(its(1));
                          t.passOn(its(1), its(3));
                        },
                        t -> t.remove(its(3)),
                        t -> t.put(its(3), new byte[] {'b'}))),
            m -> describe(m) + ", salvageable " + isSalvageable(m)),
        new Scenario<M>("pass on", Machine::stock, live(Scenario::passOn)),
        new Scenario<M>(
            "remove an heir",
            m -> {
              m.stock();
              passOn(m.open());
            },
            live(s -> remove(s, its(3))),
            m ->
                describe(m)
                    + ", forebear salvageable "
                    + isSalvageable(asFirstStocked(m, machines.apply(new SimulatedDisk())))),
        new Scenario<M>(
            "compaction",
            m -> {
              m.stock();
              put(m.open(), its(1), LARGE);
            },
            live(s -> put(s, its(1), "small"))),
        new Scenario<M>(
            "root change", Machine::stock, live(s -> RootChanges.changeRoot(s, -1, OTHER_ROOT))),
        new Scenario<M>(
            "decommission",
            Machine::stock,
            live(s -> s.change(t -> Lifecycles.move(t, -1, Lifecycle.DECOMMISSIONED)))),
        new Scenario<M>("adopt", Scenario::loseAnchor, adopt(false)),
        new Scenario<M>(
            "adopt with a damaged anchor",
            m -> {
              m.stock();
              m.disk().put(m.anchorFile(), new byte[600]);
            },
            adopt(false)),
        new Scenario<M>("accept an older copy", Scenario::rollBack, adopt(true)));
  }

  /** Cuts off the later commits, whose note would have a salvage leave the forebear out. */
  private static Machine asFirstStocked(Machine machine, Machine blank) throws PsaException {
    blank.stock();
    Machine cut = machine.copy();
    cut.disk().put(LOG, Arrays.copyOf(machine.disk().bytes(LOG), blank.disk().bytes(LOG).length));
    return cut;
  }

  public static <M extends Machine> Trial.Operation<M> live(OnStore action) {
    return machine -> {
      SealedStore store = machine.open();
      return () -> action.run(store);
    };
  }

  private static <M extends Machine> Trial.Operation<M> adopt(boolean acceptOlder) {
    return machine -> () -> LiveStores.adopt(machine.wiring(), ROOT, acceptOlder);
  }

  public static void loseAnchor(Machine machine) throws PsaException {
    machine.stock();
    machine.disk().put(machine.anchorFile(), null);
  }

  private static void rollBack(Machine machine) throws PsaException {
    machine.stock();
    byte[] older = machine.disk().bytes(LOG);
    put(machine.open(), its(3), "lost");
    machine.disk().put(LOG, older);
  }

  private static void tear(Machine machine) throws PsaException {
    machine.stock();
    Machine future = machine.copy();
    put(future.open(), its(5), "z".repeat(400));
    byte[] log = future.disk().bytes(LOG);
    machine.disk().put(LOG, Arrays.copyOf(log, log.length - 10));
  }

  private static void passOn(SealedStore store) throws PsaException {
    store.change(
        transaction -> {
          transaction.put(its(3), transaction.get(its(1)));
          transaction.remove(its(1));
          transaction.passOn(its(1), its(3));
        });
  }

  private static boolean isSalvageable(Machine machine) throws IOException, PsaException {
    return new StoreRepair(machine.opener())
        .salvage(ROOT, items -> items.stream().anyMatch(i -> i.info().name().equals(its(1))));
  }

  public static SealedStore openWithEitherRoot(Machine machine) throws PsaException {
    try {
      return machine.open();
    } catch (PsaException e) {
      if (e.is(StoreFault.WRONG_PASSWORD)) {
        return machine.opener().open(OTHER_ROOT);
      }
      throw e;
    }
  }

  /** Returns which root opens the store, its lifecycle, its events and its objects. */
  public static String describe(Machine machine) throws PsaException {
    String root = "first root";
    SealedStore live;
    try {
      live = machine.open();
    } catch (PsaException e) {
      if (!e.is(StoreFault.WRONG_PASSWORD)) {
        throw e;
      }
      root = "second root";
      live = machine.opener().open(OTHER_ROOT);
    }
    Map<Long, String> contents = machine.contents(live);
    contents.replaceAll((uid, text) -> text.length() > 20 ? "#" + text.hashCode() : text);
    List<AuditEvent.Type> events =
        live.read(AuditLog::read).stream().map(AuditEvent::type).toList();
    return root + ", " + live.read(View::lifecycle) + ", " + events + ", " + contents;
  }

  @Override
  public String toString() {
    return name;
  }
}
