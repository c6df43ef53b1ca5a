package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.file.FileAdoption;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.TrackedFiles;
import io.psa4j.internal.keyring.Inventory;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.StoreOpener;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.StoreWiring;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "adopt",
    description =
        "Make this machine's anchor trust a store that was moved here, or whose anchor was lost.",
    footer = "%nExample: psa adopt --accept-older --keystore server.psa")
final class AdoptCommand extends StoreCommand {
  private static final String GIVES_UP =
      "This gives up the later changes: keys made since are missing, and keys destroyed since are"
          + " back.";
  private static final String UNNAMED =
      " The later version cannot be read here, so not all that goes can be named.";

  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description = "A PSA file, in place of the live store.")
  private @Nullable Path file;

  @Option(
      names = "--accept-older",
      description = "Go on from a copy that is refused as rolled back.")
  private boolean acceptOlder;

  @Option(
      names = "--separate",
      description =
          "Give a copy of a PSA file an identity of its own, so that it and the original both live"
              + " on.")
  private boolean separate;

  @Override
  void run() throws IOException, PsaException {
    if (separate) {
      if (file == null || acceptOlder) {
        throw wrongUsage("--separate goes with --keystore alone.");
      }
      say(withFile(file, this::separate));
      return;
    }
    say(
        switch (file == null ? adoptLive() : withFile(file, this::adoptFile)) {
          case NOTHING -> "The anchor already trusts this store.";
          case ANCHORED -> "Adopted. From now on, an older copy is refused.";
          case ACCEPTED_OLDER -> "Accepted the older copy. The store goes on from there.";
        });
  }

  private interface Step<T> {
    T take(FileAdoption adoption) throws IOException, PsaException;
  }

  private <T> T withFile(Path path, Step<T> step) throws IOException, PsaException {
    read(path);
    try (PasswordRoot password = filePassword(path)) {
      FileTracker tracker = tracker();
      return new TrackedFiles(tracker)
          .exclusively(path, () -> step.take(new FileAdoption(tracker, path, password)));
    }
  }

  private String separate(FileAdoption adoption) throws PsaException {
    return "The file has an identity of its own now, and keeps all its entries. "
        + adoption
            .separate()
            .map(
                original ->
                    Text.quote(original) + " passes again, with the identity that they shared.")
            .orElse("If another copy is refused, separate that one too.");
  }

  private StoreRepair.Adoption adoptFile(FileAdoption adoption) throws IOException, PsaException {
    FileAdoption.Standing standing = adoption.standing();
    boolean older = standing == FileAdoption.Standing.REFUSED;
    if (older ? acceptOlder : standing == FileAdoption.Standing.UNKNOWN) {
      Optional<List<LazyObject>> latest = adoption.latestObjects();
      Difference difference =
          Difference.between(
              Inventory.of(latest.orElse(List.of())), Inventory.of(adoption.objects()));
      difference.show(terminal().out(), Settings.DEFAULT_CLIENT_ID);
      if (older || difference.losesKey()) {
        confirm(GIVES_UP + (latest.isPresent() ? "" : UNNAMED));
      }
    }
    return adoption.adopt(acceptOlder);
  }

  /** What follows a damaged end may still be readable. A later copy of the store is not here. */
  private void showOlder(StoreOpener opener, ClosableRootKey root)
      throws IOException, PsaException {
    Inventory older = new StoreRepair(opener).preview(root, Inventory::of);
    new Difference(
            new StoreRepair(opener).salvage(root, Inventory::of).without(older),
            older.without(Inventory.of(List.of())))
        .show(terminal().out(), settings().clientId());
  }

  private StoreRepair.Adoption adoptLive() throws IOException, PsaException {
    StoreWiring wiring = wiring();
    try (ClosableRootKey root = liveRoot()) {
      if (acceptOlder) {
        showOlder(wiring.opener(), root);
        confirm(GIVES_UP + UNNAMED);
      }
      StoreRepair.Adoption done = LiveStores.adopt(wiring, root, acceptOlder);
      if (acceptOlder) {
        try (SealedStore live = wiring.opener().open(root)) {
          return new ProtectedMedium(wiring, live).acceptOlder()
              ? StoreRepair.Adoption.ACCEPTED_OLDER
              : done;
        }
      }
      return done;
    }
  }
}
