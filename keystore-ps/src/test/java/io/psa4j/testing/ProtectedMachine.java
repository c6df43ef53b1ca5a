package io.psa4j.testing;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import java.nio.file.Path;
import java.util.Map;

/** A machine that has Protected Storage and backups too. */
public final class ProtectedMachine extends Machine {
  public ProtectedMachine() {}

  public ProtectedMachine(SimulatedDisk disk) {
    super(disk);
  }

  /** Returns a machine whose live store has objects 1 and 2, and Protected Storage object 7. */
  public static ProtectedMachine stocked() throws PsaException {
    ProtectedMachine machine = new ProtectedMachine();
    machine.stock();
    return machine;
  }

  @Override
  protected void stockBeside(SealedStore live) throws PsaException {
    put(protectedMedium(live).openOrCreate(), ps(7), "seven");
  }

  @Override
  public ProtectedMachine copy() {
    return new ProtectedMachine(disk().copy());
  }

  @Override
  public Map<Long, String> contents(SealedStore live) throws PsaException {
    Map<Long, String> contents = super.contents(live);
    SealedStore second = protectedMedium(live).openIfUsed();
    if (second != null) {
      contents.putAll(objects(second, Space.PROTECTED));
    }
    return contents;
  }

  public Backups backups() throws PsaException {
    return new Backups(wiring());
  }

  public ProtectedMedium protectedMedium(SealedStore live) throws PsaException {
    return new ProtectedMedium(wiring(), live);
  }

  public SealedStore openProtected() throws PsaException {
    return protectedMedium(open()).openOrCreate();
  }

  public Path protectedLog() {
    return disk().find(PROTECTED, ".log");
  }

  public static ObjectName ps(long uid) {
    return ObjectName.of(Space.PROTECTED, Settings.DEFAULT_CLIENT_ID, uid);
  }
}
