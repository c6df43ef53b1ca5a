package io.psa4j.internal.platform;

import io.psa4j.PsaException;
import java.time.InstantSource;
import org.jspecify.annotations.Nullable;

/** What psa4j takes from the machine that it runs on, so that tests can simulate one. */
public record Host(Disk disk, InstantSource clock, PasswordRoot.Hash passwordHash) {
  public static final Host LOCAL =
      new Host(LocalDisk.INSTANCE, InstantSource.system(), PasswordRoot.ARGON2ID);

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
