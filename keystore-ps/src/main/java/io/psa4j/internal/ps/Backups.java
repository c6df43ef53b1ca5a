package io.psa4j.internal.ps;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.disk.DurableFiles;
import io.psa4j.internal.medium.MemoryAnchor;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.store.transaction.Work;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes and restores backups, in memory that follows the index and not the data. */
public record Backups(StoreWiring wiring) {

  /** Writers who keep changing Protected Storage are held up after so many tries. */
  private static final int UNLOCKED_TRIES = 3;

  /** Writes a backup that shows both media at one moment. */
  public void write(SealedStore live, Path file, RootKey backupRoot) throws PsaException {
    MasterKey masterKey = prepare(file, backupRoot);
    ProtectedMedium medium = new ProtectedMedium(wiring, live);
    boolean written = false;
    // Protected Storage may be created, changed or replaced between the looks at the two.
    for (int tries = 0; !written; tries++) {
      ProtectedLink link = medium.usedLink();
      if (link == null) {
        written =
            live.read(
                view -> !hasProtected(view) && save(file, masterKey, view.objects(), List.of()));
        continue;
      }
      boolean holds = tries >= UNLOCKED_TRIES;
      Work<View, Boolean> both =
          objects ->
              live.read(
                  view ->
                      ProtectedLink.isCurrent(link, view)
                          && (holds
                              || Arrays.equals(
                                  view.get(ProtectedLink.HEAD), Encoding.head(objects.head())))
                          && save(file, masterKey, view.objects(), objects.objects()));
      try (SealedStore second = medium.open(link)) {
        written = holds ? second.hold(both) : second.read(both);
      }
    }
  }

  private static boolean hasProtected(View live) throws PsaException {
    byte[] head = live.get(ProtectedLink.HEAD);
    return head != null && Encoding.head(ByteBuffer.wrap(head)).generation() > 0;
  }

  /**
   * Writes a backup of whatever still opens in a store that is refused, and changes nothing there.
   *
   * @return the names of the objects saved
   */
  public List<ObjectName> salvage(RootKey storeRoot, Path file, RootKey backupRoot)
      throws PsaException {
    MasterKey masterKey = prepare(file, backupRoot);
    StoreOpener live = wiring.opener();
    try {
      ProtectedLink link =
          new StoreRepair(live)
              .salvage(storeRoot, objects -> Optional.ofNullable(linkAmong(objects)))
              .orElse(null);
      StoreRepair.Scavenger<List<ObjectName>> withLive =
          second ->
              new StoreRepair(live)
                  .salvage(
                      storeRoot,
                      objects -> {
                        save(file, masterKey, objects, second);
                        return Stream.concat(objects.stream(), second.stream())
                            .map(object -> object.info().name())
                            .toList();
                      });
      if (link != null && link.medium(wiring).exists()) {
        try {
          return new StoreRepair(link.opener(wiring, new MemoryAnchor(null)))
              .salvage(link.root(), withLive);
        } catch (PsaException e) {
          if (e.fault().isEmpty()) {
            throw e;
          }
          // Protected Storage is beyond salvage, which is no reason to leave the keys behind.
        }
      }
      return withLive.use(List.of());
    } catch (IOException e) {
      throw live.storeName().failure(e);
    }
  }

  private static @Nullable ProtectedLink linkAmong(List<LazyObject> objects)
      throws IOException, PsaException {
    for (LazyObject object : objects) {
      if (object.info().name().equals(ProtectedLink.NAME)) {
        return new ProtectedLink(object.loader().load());
      }
    }
    return null;
  }

  private MasterKey prepare(Path file, RootKey backupRoot) throws PsaException {
    try {
      if (wiring.disk().exists(file)) {
        byte[] start = DurableFiles.read(wiring.disk(), file, Preamble.LENGTH);
        if (start.length > 0 && !Preamble.resembles(StoreKind.BACKUP, start)) {
          throw new PsaException(
              Status.ALREADY_EXISTS,
              Text.quote(file) + " exists and is not a backup. Choose another name.");
        }
      }
    } catch (IOException e) {
      throw storeName(file).failure(e);
    }
    return MasterKey.create(Secrets.randomId(), backupRoot);
  }

  private boolean save(
      Path file, MasterKey masterKey, List<LazyObject> live, List<LazyObject> second)
      throws PsaException {
    List<LazyObject> objects =
        Stream.concat(live.stream(), second.stream())
            .filter(object -> !ProtectedLink.owns(object.info().name()))
            .toList();
    try {
      DurableFiles.replace(
          wiring.disk(),
          wiring.disk().canonical(file),
          out -> masterKey.write(out, StoreKind.BACKUP, masterKey.origin(), objects));
      return true;
    } catch (IOException e) {
      throw storeName(file).failure(e);
    }
  }

  /** Checks a backup from end to end, and returns the names of its objects. */
  public List<ObjectName> verify(Path file, RootKey backupRoot) throws PsaException {
    try (Disk.OpenFile bytes = wiring.disk().open(file, false)) {
      List<ObjectName> names = new ArrayList<>();
      for (LazyObject object : Image.open(storeName(file), bytes, backupRoot).objects()) {
        Secrets.wipe(object.loader().load());
        names.add(object.info().name());
      }
      return names;
    } catch (IOException e) {
      throw storeName(file).failure(e);
    }
  }

  /** Hands over the objects of a backup, which are readable until that returns. */
  public <T> T read(Path file, RootKey backupRoot, StoreRepair.Scavenger<T> reader)
      throws PsaException {
    try (Disk.OpenFile bytes = wiring.disk().open(file, false)) {
      return reader.use(Image.open(storeName(file), bytes, backupRoot).objects());
    } catch (IOException e) {
      throw storeName(file).failure(e);
    }
  }

  /**
   * Restores a backup. Protected Storage goes to a new file first, so that replacing the live store
   * is the one step that counts.
   */
  public void restore(Path file, RootKey backupRoot, RootKey storeRoot, boolean overwrite)
      throws PsaException {
    try (Disk.OpenFile bytes = wiring.disk().open(file, false)) {
      Image image = Image.open(storeName(file), bytes, backupRoot);
      StoreOpener opener = wiring.opener();
      if (!overwrite) {
        opener.presence().requireNoStore();
      }
      opener.presence().requireReplaceable(/* needsProof= */ false);
      List<LazyObject> live = new ArrayList<>();
      List<LazyObject> objects = new ArrayList<>();
      for (LazyObject object : image.objects()) {
        (object.info().name().space() == Space.PROTECTED ? objects : live).add(object);
      }
      if (!objects.isEmpty()) {
        ProtectedLink link = ProtectedLink.random();
        Anchor anchor = new MemoryAnchor(null);
        link.opener(wiring, anchor).create(link.root(), objects).close();
        live.add(LazyObject.of(ProtectedLink.NAME, 0, link.encode()));
        live.add(LazyObject.of(ProtectedLink.HEAD, 0, Encoding.head(anchor.read().orElseThrow())));
      }
      live.add(
          AuditLog.event(
              AuditEvent.Type.STORE_RESTORED,
              wiring.settings().clientId(),
              "backup " + image.head().store()));
      opener.replace(storeRoot, live, overwrite).close();
    } catch (IOException e) {
      throw storeName(file).failure(e);
    }
  }

  private static StoreName storeName(Path file) {
    return new StoreName(StoreKind.BACKUP, file.toString());
  }
}
