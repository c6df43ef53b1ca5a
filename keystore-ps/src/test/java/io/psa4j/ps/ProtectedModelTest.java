package io.psa4j.ps;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.testing.Machine;
import io.psa4j.testing.StorageModel;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Both storage APIs side by side, through backups and restores. */
class ProtectedModelTest extends StorageModel {
  @Override
  protected List<StorageModel.Api> apis() {
    return List.of(InternalTrustedStorage::of, ProtectedStorage::open);
  }

  @Override
  protected Extension extension(SecureStorage storage) {
    if (!(storage instanceof ProtectedStorage extended)) {
      return null;
    }
    return new Extension() {
      @Override
      public void create(long uid, int capacity) throws PsaException {
        extended.create(uid, capacity, Set.of());
      }

      @Override
      public void setExtended(long uid, int offset, byte[] data) throws PsaException {
        extended.setExtended(uid, offset, data);
      }
    };
  }

  @Override
  protected void rebuild(Settings settings, PsaStore store, Path scratch) throws PsaException {
    Backups backups = new Backups(StoreWiring.of(settings));
    backups.write(StoreAccess.engine(store), scratch, Machine.ROOT);
    backups.restore(scratch, Machine.ROOT, Machine.ROOT, /* overwrite= */ true);
  }

  @Override
  protected Set<Status> refusals() {
    return Set.of(
        Status.ALREADY_EXISTS,
        Status.DOES_NOT_EXIST,
        Status.INVALID_ARGUMENT,
        Status.NOT_PERMITTED,
        Status.INSUFFICIENT_STORAGE);
  }
}
