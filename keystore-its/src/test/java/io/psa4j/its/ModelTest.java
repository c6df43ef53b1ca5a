package io.psa4j.its;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.testing.Machine;
import io.psa4j.testing.StorageModel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

class ModelTest extends StorageModel {
  @Override
  protected List<Api> apis() {
    return List.of(InternalTrustedStorage::of);
  }

  @Override
  protected Extension extension(SecureStorage storage) {
    return null;
  }

  @Override
  protected void rebuild(Settings settings, PsaStore store, Path scratch) throws PsaException {
    List<LazyObject> copies = new ArrayList<>();
    StoreAccess.engine(store)
        .read(
            view -> {
              for (LazyObject each : view.objects()) {
                copies.add(new LazyObject(each.info(), each.loader().load()::clone));
              }
              return true;
            });
    StoreWiring.of(settings).opener().replace(Machine.ROOT, copies, /* overwrite= */ true).close();
  }

  @Override
  protected Set<Status> refusals() {
    return Set.of(
        Status.DOES_NOT_EXIST,
        Status.INVALID_ARGUMENT,
        Status.NOT_PERMITTED,
        Status.INSUFFICIENT_STORAGE);
  }
}
