package io.psa4j.internal.file;

import static io.psa4j.testing.Machine.its;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.Host;
import io.psa4j.spi.RootKey;
import io.psa4j.testing.Machine;
import io.psa4j.testing.SimulatedDisk;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A key store file on a simulated disk, under a root key that needs no stretching. */
record KeyFile(Machine machine, FileTracker tracker) {
  static final Path PATH = SimulatedDisk.ROOT.resolve("home/keys.psa");

  KeyFile(Machine machine, Settings settings) {
    this(machine, new FileTracker(Host.LOCAL.with(machine.disk()).bind(settings)));
  }

  KeyFile(Machine machine) {
    this(machine, Machine.SETTINGS);
  }

  /** Returns a file that no anchor knows, whose object 1 is the given text. */
  static byte[] image(RootKey root, String text) throws IOException, PsaException {
    MasterKey masterKey = MasterKey.create(Secrets.randomId(), root);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    masterKey.write(
        out,
        StoreKind.FILE,
        masterKey.origin(),
        List.of(LazyObject.of(its(1), 0, text.getBytes(UTF_8))));
    return out.toByteArray();
  }

  /** Puts a file at the path and has the anchor track it. */
  static KeyFile tracked(Machine machine) throws IOException, PsaException {
    machine.disk().put(PATH, image(Machine.ROOT, "one"));
    KeyFile file = new KeyFile(machine);
    file.load();
    return file;
  }

  static byte[] saved(SealedFile file) throws IOException, PsaException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    file.save(out, null);
    return out.toByteArray();
  }

  static Map<Long, String> contents(SealedFile file) throws PsaException {
    return Machine.objects(file.contents(), Space.ITS);
  }

  SealedFile load() throws IOException, PsaException {
    return load(bytes());
  }

  SealedFile load(byte[] bytes) throws IOException, PsaException {
    byte[] read = SealedFile.read(new ByteArrayInputStream(bytes), "");
    return SealedFile.open(tracker, read, "", Machine.ROOT, password -> false);
  }

  byte[] bytes() {
    return machine.disk().bytes(PATH);
  }

  /** Saves as keytool does: into memory, and then over the file, without a sync. */
  void store(SealedFile file) throws IOException, PsaException {
    byte[] bytes = saved(file);
    try (Disk.OpenFile out = machine.disk().open(PATH, true)) {
      out.truncate(0);
      out.write(0, bytes, 0, bytes.length);
    }
  }

  void add(long uid, String text) throws IOException, PsaException {
    SealedFile file = load();
    Machine.put(file.contents(), its(uid), text);
    machine.disk().put(PATH, saved(file));
  }

  FileRepair repair() {
    return new FileRepair(tracker);
  }

  List<FileRepair.Candidate> candidates() throws PsaException {
    return repair().candidates(PATH, null, Machine.ROOT);
  }

  StoreRepair.Adoption adopt(boolean acceptOlder) throws PsaException {
    return new FileAdoption(tracker, PATH, Machine.ROOT).adopt(acceptOlder);
  }

  TrackedFiles files() {
    return new TrackedFiles(tracker);
  }
}
