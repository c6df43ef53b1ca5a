package io.psa4j.internal.ps;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.platform.Disk;
import io.psa4j.internal.platform.DurableFiles;
import io.psa4j.internal.platform.Encoding;
import io.psa4j.internal.platform.MemoryAnchor;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.store.AuditLog;
import io.psa4j.internal.store.Image;
import io.psa4j.internal.store.Item;
import io.psa4j.internal.store.Kind;
import io.psa4j.internal.store.ObjectName;
import io.psa4j.internal.store.Platform;
import io.psa4j.internal.store.Preamble;
import io.psa4j.internal.store.Seal;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.Site;
import io.psa4j.internal.store.Space;
import io.psa4j.internal.store.Subject;
import io.psa4j.internal.store.View;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes and restores backups, in memory that follows the index and not the data. */
public record Backups(Platform platform) {
  /** Writes a backup while holding both media, so that it shows one moment. */
  public void write(SealedStore live, Path file, RootKey backupRoot) throws PsaException {
    Seal seal = prepare(file, backupRoot);
    ProtectedMedium medium = new ProtectedMedium(platform, live);
    boolean written;
    do {
      Link link = medium.usedLink();
      if (link == null) {
        written =
            live.hold(view -> !hasProtected(view) && save(file, seal, view.items(), List.of()));
      } else {
        try (SealedStore second = medium.open(link)) {
          written =
              second.hold(
                  objects ->
                      live.hold(
                          view ->
                              Link.isCurrent(link, view)
                                  && save(file, seal, view.items(), objects.items())));
        }
      }
      // Protected Storage was created or replaced between the look and the lock.
    } while (!written);
  }

  private static boolean hasProtected(View live) throws PsaException {
    byte[] head = live.get(Link.HEAD);
    return head != null && Encoding.head(ByteBuffer.wrap(head)).generation() > 0;
  }

  /**
   * Writes a backup of whatever still opens in a store that is refused, and changes nothing there.
   *
   * @return the names of the objects saved
   */
  public List<ObjectName> salvage(RootKey storeRoot, Path file, RootKey backupRoot)
      throws PsaException {
    Seal seal = prepare(file, backupRoot);
    Site live = Site.live(platform);
    try {
      Link link =
          live.salvage(storeRoot, items -> Optional.ofNullable(linkAmong(items))).orElse(null);
      Site.Scavenger<List<ObjectName>> withLive =
          objects ->
              live.salvage(
                  storeRoot,
                  items -> {
                    save(file, seal, items, objects);
                    return Stream.concat(items.stream(), objects.stream())
                        .map(item -> item.info().name())
                        .toList();
                  });
      if (link != null && link.medium(platform).exists()) {
        try {
          return link.site(platform, new MemoryAnchor(null)).salvage(link.root(), withLive);
        } catch (PsaException e) {
          if (e.fault().isEmpty()) {
            throw e;
          }
          // Protected Storage is beyond salvage, which is no reason to leave the keys behind.
        }
      }
      return withLive.use(List.of());
    } catch (IOException e) {
      throw live.subject().failure(e);
    }
  }

  private static @Nullable Link linkAmong(List<Item> items) throws IOException, PsaException {
    for (Item item : items) {
      if (item.info().name().equals(Link.NAME)) {
        return new Link(item.loader().load());
      }
    }
    return null;
  }

  private Seal prepare(Path file, RootKey backupRoot) throws PsaException {
    try {
      if (platform.disk().exists(file)) {
        byte[] start = DurableFiles.read(platform.disk(), file, Preamble.LENGTH);
        if (start.length > 0 && !Preamble.resembles(Kind.BACKUP, start)) {
          throw new PsaException(
              Status.ALREADY_EXISTS,
              Text.quote(file) + " exists and is not a backup. Choose another name.");
        }
      }
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
    return Seal.create(Primitives.randomId(), backupRoot);
  }

  private boolean save(Path file, Seal seal, List<Item> live, List<Item> objects)
      throws PsaException {
    List<Item> items =
        Stream.concat(live.stream(), objects.stream())
            .filter(item -> !Link.owns(item.info().name()))
            .toList();
    try {
      DurableFiles.replace(
          platform.disk(),
          platform.disk().canonical(file),
          out -> seal.write(out, Kind.BACKUP, seal.origin(), items));
      return true;
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
  }

  /** Checks a backup from end to end, and returns the names of its objects. */
  public List<ObjectName> verify(Path file, RootKey backupRoot) throws PsaException {
    try (Disk.OpenFile bytes = platform.disk().open(file, false)) {
      List<ObjectName> names = new ArrayList<>();
      for (Item item : Image.open(subject(file), bytes, backupRoot).items()) {
        Primitives.wipe(item.loader().load());
        names.add(item.info().name());
      }
      return names;
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
  }

  /** Hands over the objects of a backup, which are readable until that returns. */
  public <T> T read(Path file, RootKey backupRoot, Site.Scavenger<T> reader) throws PsaException {
    try (Disk.OpenFile bytes = platform.disk().open(file, false)) {
      return reader.use(Image.open(subject(file), bytes, backupRoot).items());
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
  }

  /**
   * Restores a backup. Protected Storage goes to a new file first, so that replacing the live store
   * is the one step that counts.
   */
  public void restore(Path file, RootKey backupRoot, RootKey storeRoot, boolean overwrite)
      throws PsaException {
    try (Disk.OpenFile bytes = platform.disk().open(file, false)) {
      Image image = Image.open(subject(file), bytes, backupRoot);
      Site site = Site.live(platform);
      if (!overwrite) {
        site.requireNoStore();
      }
      List<Item> live = new ArrayList<>();
      List<Item> objects = new ArrayList<>();
      for (Item item : image.items()) {
        (item.info().name().space() == Space.PROTECTED ? objects : live).add(item);
      }
      if (!objects.isEmpty()) {
        Link link = Link.random();
        Anchor anchor = new MemoryAnchor(null);
        link.site(platform, anchor).create(link.root(), objects).close();
        live.add(Item.of(Link.NAME, 0, link.encode()));
        live.add(Item.of(Link.HEAD, 0, Encoding.head(anchor.read().orElseThrow())));
      }
      live.add(
          AuditLog.event(
              AuditEvent.Type.STORE_RESTORED,
              platform.settings().clientId(),
              "backup " + image.head().store()));
      site.replace(storeRoot, live, overwrite).close();
    } catch (IOException e) {
      throw subject(file).failure(e);
    }
  }

  private static Subject subject(Path file) {
    return new Subject(Kind.BACKUP, file.toString());
  }
}
