package io.psa4j.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.platform.Host;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.platform.RandomKeyRoot;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.store.LiveStores;
import io.psa4j.internal.store.ObjectName;
import io.psa4j.internal.store.Platform;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.Site;
import io.psa4j.internal.store.Space;
import io.psa4j.spi.RootKey;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** The storage engine on a simulated disk, with objects that are text. */
public record Machine(SimulatedDisk disk) {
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

  public Machine() {
    this(new SimulatedDisk());
  }

  private static RootKey root(String name) {
    return new RandomKeyRoot(Primitives.sha256(name.getBytes(UTF_8)));
  }

  /** Returns a machine whose live store has objects 1 and 2, and Protected Storage object 7. */
  public static Machine stocked() throws PsaException {
    Machine machine = new Machine();
    machine.stock();
    return machine;
  }

  public void stock() throws PsaException {
    SealedStore live = LiveStores.openOrCreate(platform(), ROOT);
    put(live, its(1), "one");
    put(protectedMedium(live).openOrCreate(), ps(7), "seven");
    put(live, its(2), "two");
  }

  public Machine copy() {
    return new Machine(disk.copy());
  }

  public Platform platform() throws PsaException {
    return Platform.of(SETTINGS, Host.LOCAL.with(disk));
  }

  public Site site() throws PsaException {
    return Site.live(platform());
  }

  public Backups backups() throws PsaException {
    return new Backups(platform());
  }

  public SealedStore open() throws PsaException {
    return site().open(ROOT);
  }

  public ProtectedMedium protectedMedium(SealedStore live) throws PsaException {
    return new ProtectedMedium(platform(), live);
  }

  public SealedStore openProtected() throws PsaException {
    return protectedMedium(open()).openOrCreate();
  }

  public Path anchorFile() {
    return disk.find(ANCHOR, ".anchor");
  }

  public Path protectedLog() {
    return disk.find(PROTECTED, ".log");
  }

  /** Opens the store afresh and returns its objects, those of Protected Storage too. */
  public Map<Long, String> contents() throws PsaException {
    return contents(open());
  }

  public Map<Long, String> contents(SealedStore live) throws PsaException {
    Map<Long, String> contents = objects(live, Space.ITS);
    SealedStore second = protectedMedium(live).openIfUsed();
    if (second != null) {
      contents.putAll(objects(second, Space.PROTECTED));
    }
    return contents;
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

  public static ObjectName ps(long uid) {
    return ObjectName.of(Space.PROTECTED, Settings.DEFAULT_CLIENT_ID, uid);
  }

  public static void put(SealedStore store, ObjectName name, String text) throws PsaException {
    store.change(transaction -> transaction.put(name, text.getBytes(UTF_8)));
  }

  public static void remove(SealedStore store, ObjectName name) throws PsaException {
    store.change(transaction -> transaction.remove(name));
  }
}
