package io.psa4j.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.spi.RootKey;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** The storage engine on a simulated disk, with objects that are text. */
public class Machine {
  public static final RootKey ROOT = root("first");
  public static final RootKey OTHER_ROOT = root("second");

  public static final Path STORE = SimulatedDisk.ROOT.resolve("data/store");
  public static final Path PROTECTED = SimulatedDisk.ROOT.resolve("large/protected");
  public static final Path ANCHOR = SimulatedDisk.ROOT.resolve("state/anchor");
  public static final Path LOG = STORE.resolve("store.log");
  public static final Path SPARE = STORE.resolve("store.spare");
  public static final Path BACKUP = SimulatedDisk.ROOT.resolve("backup");

  public static final Settings SETTINGS =
      Settings.of(
          Map.of(
              "psa.store", STORE.toString(),
              "psa.protectedStore", PROTECTED.toString(),
              "psa.anchor", ANCHOR.toString()));

  private final SimulatedDisk disk;

  public Machine() {
    this(new SimulatedDisk());
  }

  public Machine(SimulatedDisk disk) {
    this.disk = disk;
  }

  public SimulatedDisk disk() {
    return disk;
  }

  private static RootKey root(String name) {
    return new RandomKeyRoot(JdkCrypto.sha256(name.getBytes(UTF_8)));
  }

  /** Returns a machine whose live store has objects 1 and 2. */
  public static Machine stocked() throws PsaException {
    Machine machine = new Machine();
    machine.stock();
    return machine;
  }

  public void stock() throws PsaException {
    SealedStore live = LiveStores.openOrCreate(wiring(), ROOT);
    put(live, its(1), "one");
    stockBeside(live);
    put(live, its(2), "two");
  }

  /** Fills whatever else stands on the live store. */
  protected void stockBeside(SealedStore live) throws PsaException {}

  public Machine copy() {
    return new Machine(disk.copy());
  }

  public StoreWiring wiring() throws PsaException {
    return StoreWiring.of(Host.LOCAL.with(disk).bind(SETTINGS));
  }

  public StoreOpener opener() throws PsaException {
    return wiring().opener();
  }

  public SealedStore open() throws PsaException {
    return opener().open(ROOT);
  }

  public Path anchorFile() {
    return disk.find(ANCHOR, ".anchor");
  }

  /** Opens the store afresh and returns its objects. */
  public Map<Long, String> contents() throws PsaException {
    return contents(open());
  }

  public Map<Long, String> contents(SealedStore live) throws PsaException {
    return objects(live, Space.ITS);
  }

  public static Map<Long, String> objects(SealedStore store, Space space) throws PsaException {
    return store.read(
        view -> {
          Map<Long, String> objects = new TreeMap<>();
          for (ObjectName name : view.names(space)) {
            objects.put(name.number(), new String(view.get(name), UTF_8));
          }
          return objects;
        });
  }

  public static ObjectName its(long uid) {
    return ObjectName.of(Space.ITS, Settings.DEFAULT_CLIENT_ID, uid);
  }

  public static void put(SealedStore store, ObjectName name, String text) throws PsaException {
    store.change(transaction -> transaction.put(name, text.getBytes(UTF_8)));
  }

  public static void remove(SealedStore store, ObjectName name) throws PsaException {
    store.change(transaction -> transaction.remove(name));
  }
}
