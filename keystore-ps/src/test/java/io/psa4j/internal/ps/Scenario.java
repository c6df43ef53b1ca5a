package io.psa4j.internal.ps;

import static io.psa4j.testing.Machine.BACKUP;
import static io.psa4j.testing.Machine.LOG;
import static io.psa4j.testing.Machine.OTHER_ROOT;
import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.ps;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.Machine.remove;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.store.AuditLog;
import io.psa4j.internal.store.Lifecycles;
import io.psa4j.internal.store.LiveStores;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.View;
import io.psa4j.testing.Machine;
import io.psa4j.testing.Trial;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** An operation on the live store that must be atomic, and the state from which it starts. */
record Scenario(String name, Trial.Step setUp, Trial.Operation operation, Trial.Observer observer) {
  /** Replacing an object of this size leaves enough waste to start a compaction. */
  private static final String LARGE = "x".repeat(66_000);

  private interface OnStore {
    void run(SealedStore store) throws PsaException;
  }

  private Scenario(String name, Trial.Step setUp, Trial.Operation operation) {
    this(name, setUp, operation, Scenario::describe);
  }

  static List<Scenario> all() {
    return List.of(
        new Scenario(
            "create", m -> {}, m -> () -> LiveStores.openOrCreate(m.platform(), ROOT).close()),
        new Scenario("add", Machine::stock, live(s -> put(s, its(3), "three"))),
        new Scenario("overwrite", Machine::stock, live(s -> put(s, its(1), "uno"))),
        new Scenario("long write", Machine::stock, live(s -> put(s, its(3), "y".repeat(20_000)))),
        new Scenario("add after a torn write", Scenario::tear, live(s -> put(s, its(3), "three"))),
        new Scenario(
            "remove",
            Machine::stock,
            live(s -> remove(s, its(1))),
            m -> describe(m) + ", salvageable " + isSalvageable(m)),
        new Scenario("pass on", Machine::stock, live(Scenario::passOn)),
        new Scenario(
            "remove an heir",
            m -> {
              m.stock();
              passOn(m.open());
            },
            live(s -> remove(s, its(3))),
            m -> describe(m) + ", forebear salvageable " + isSalvageable(asFirstStocked(m))),
        new Scenario(
            "compaction",
            m -> {
              m.stock();
              put(m.open(), its(1), LARGE);
            },
            live(s -> put(s, its(1), "small"))),
        new Scenario(
            "root change", Machine::stock, live(s -> LiveStores.changeRoot(s, -1, OTHER_ROOT))),
        new Scenario(
            "decommission",
            Machine::stock,
            live(s -> s.change(t -> Lifecycles.move(t, -1, Lifecycle.DECOMMISSIONED)))),
        new Scenario(
            "first protected write",
            m -> LiveStores.openOrCreate(m.platform(), ROOT).close(),
            m -> () -> put(m.openProtected(), ps(7), "seven")),
        new Scenario("protected overwrite", Machine::stock, second(s -> put(s, ps(7), "sept"))),
        new Scenario("protected remove", Machine::stock, second(s -> remove(s, ps(7)))),
        new Scenario(
            "protected compaction",
            m -> {
              m.stock();
              put(m.openProtected(), ps(7), LARGE);
            },
            second(s -> put(s, ps(7), "small"))),
        new Scenario(
            "restore into a vacant place",
            Scenario::bringBackup,
            m -> () -> m.backups().restore(BACKUP, ROOT, ROOT, false)),
        new Scenario(
            "restore over a store",
            m -> {
              m.stock();
              bringBackup(m);
            },
            m -> () -> m.backups().restore(BACKUP, ROOT, OTHER_ROOT, true)),
        new Scenario(
            "restore over a store without its anchor",
            m -> {
              loseAnchor(m);
              bringBackup(m);
            },
            m -> () -> m.backups().restore(BACKUP, ROOT, ROOT, true)),
        new Scenario("adopt", Scenario::loseAnchor, adopt(false)),
        new Scenario(
            "adopt with a damaged anchor",
            m -> {
              m.stock();
              m.disk().put(m.anchorFile(), new byte[600]);
            },
            adopt(false)),
        new Scenario("accept an older copy", Scenario::rollBack, adopt(true)),
        new Scenario(
            "backup over an earlier one",
            m -> {
              m.stock();
              bringBackup(m);
            },
            m -> () -> m.backups().write(m.open(), BACKUP, ROOT),
            m -> describe(m) + ", backup of " + m.backups().verify(BACKUP, ROOT).size()));
  }

  static Scenario named(String name) {
    return all().stream().filter(scenario -> scenario.name.equals(name)).findAny().orElseThrow();
  }

  Trial trial() throws IOException, PsaException {
    return new Trial(setUp, operation, observer);
  }

  private static Trial.Operation live(OnStore action) {
    return machine -> {
      SealedStore store = machine.open();
      return () -> action.run(store);
    };
  }

  private static Trial.Operation second(OnStore action) {
    return machine -> {
      SealedStore store = machine.openProtected();
      return () -> action.run(store);
    };
  }

  private static Trial.Operation adopt(boolean acceptOlder) {
    return machine -> () -> LiveStores.adopt(machine.platform(), ROOT, acceptOlder);
  }

  static void bringBackup(Machine machine) throws PsaException {
    Machine other = Machine.stocked();
    put(other.open(), its(4), "from the backup");
    other.backups().write(other.open(), BACKUP, ROOT);
    machine.disk().put(BACKUP, other.disk().bytes(BACKUP));
  }

  private static void loseAnchor(Machine machine) throws PsaException {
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

  /** Cuts off the later commits, whose note would have a salvage leave the forebear out. */
  private static Machine asFirstStocked(Machine machine) throws PsaException {
    int length = Machine.stocked().disk().bytes(LOG).length;
    Machine cut = machine.copy();
    cut.disk().put(LOG, Arrays.copyOf(machine.disk().bytes(LOG), length));
    return cut;
  }

  private static boolean isSalvageable(Machine machine) throws IOException, PsaException {
    return machine
        .site()
        .salvage(ROOT, items -> items.stream().anyMatch(i -> i.info().name().equals(its(1))));
  }

  static SealedStore openWithEitherRoot(Machine machine) throws PsaException {
    try {
      return machine.open();
    } catch (PsaException e) {
      if (e.is(StoreFault.WRONG_PASSWORD)) {
        return machine.site().open(OTHER_ROOT);
      }
      throw e;
    }
  }

  /** Returns which root opens the store, its lifecycle, its events and its objects. */
  static String describe(Machine machine) throws PsaException {
    String root = "first root";
    SealedStore live;
    try {
      live = machine.open();
    } catch (PsaException e) {
      if (!e.is(StoreFault.WRONG_PASSWORD)) {
        throw e;
      }
      root = "second root";
      live = machine.site().open(OTHER_ROOT);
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
