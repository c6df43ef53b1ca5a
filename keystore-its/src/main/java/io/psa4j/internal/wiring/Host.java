package io.psa4j.internal.wiring;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.settings.HostBinding;
import io.psa4j.internal.settings.SettingsAccess;
import io.psa4j.internal.store.retention.Retention;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** What psa4j takes from the machine that it runs on, so that tests can simulate one. */
public record Host(Disk disk, InstantSource clock, PasswordRoot.Hash passwordHash)
    implements HostBinding {
  public static final Host LOCAL =
      new Host(LocalDisk.INSTANCE, InstantSource.system(), PasswordRoot.ARGON2ID);

  /** Returns the machine on which some settings apply. */
  public static Host of(Settings settings) {
    return SettingsAccess.get().host(settings) instanceof Host bound ? bound : LOCAL;
  }

  /** Returns settings under which everything that is given them runs on this machine. */
  public Settings bind(Settings settings) {
    return (Settings) SettingsAccess.get().on(settings, this);
  }

  public static Retention retention(Settings settings) {
    return new Retention(settings.retention(), of(settings).clock());
  }

  public Host with(Disk other) {
    return new Host(other, clock, passwordHash);
  }

  public Host with(InstantSource other) {
    return new Host(disk, other, passwordHash);
  }

  /** Uses the given password or, where none is given, the environment's. */
  public PasswordRoot password(char @Nullable [] password) throws PsaException {
    return new PasswordRoot(PasswordRoot.bytesOf(password), passwordHash);
  }
}
