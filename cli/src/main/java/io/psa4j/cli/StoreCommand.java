package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** A subcommand that works on the live store or on a key store file. */
abstract class StoreCommand extends Subcommand {
  @Option(
      names = {"-y", "--yes"},
      order = 97,
      description = "Do not ask before destroying anything.")
  private boolean confirmed;

  abstract void run() throws IOException, PsaException;

  @Override
  public final Integer call() throws IOException, PsaException {
    run();
    return CommandLine.ExitCode.OK;
  }

  final void confirm(String consequence) throws IOException, PsaException {
    if (!confirmed) {
      terminal().confirm(consequence);
    }
  }

  final void note(String line) {
    terminal().err().println(Text.printable(line));
  }

  /** Returns the live store's root key. It asks for no password of a store that was never made. */
  final ClosableRootKey liveRoot() throws IOException, PsaException {
    requireLiveStore();
    return terminal().root(settings(), PasswordRoot.VARIABLE, /* isNew= */ false);
  }

  /** Returns the root key for a live store that is about to be made. */
  final ClosableRootKey newRoot() throws IOException, PsaException {
    return terminal().root(settings(), PasswordRoot.VARIABLE, /* isNew= */ true);
  }

  final SealedStore openLive() throws IOException, PsaException {
    try (ClosableRootKey root = liveRoot()) {
      return LiveStores.open(wiring(), root);
    }
  }

  /** Opens the live store as a program does, creating it if need be. */
  final PsaStore openOrCreate() throws IOException, PsaException {
    StoreWiring wiring = wiring();
    try (ClosableRootKey root = wiring.opener().isVacant() ? newRoot() : liveRoot()) {
      return PsaStore.open(settings(), root, wiring.medium(), wiring.anchor());
    }
  }

  /** Like {@link #openOrCreate}, for a store that must exist. */
  final PsaStore open() throws IOException, PsaException {
    requireLiveStore();
    return openOrCreate();
  }

  final PasswordRoot filePassword(Path file) throws IOException, PsaException {
    return terminal().password("Password for " + Text.quote(file));
  }

  final SealedFile openFile(Path file) throws IOException, PsaException {
    byte[] bytes = read(file);
    try (PasswordRoot password = filePassword(file)) {
      return SealedFile.open(tracker(), bytes, file.toString(), password);
    }
  }

  final byte[] read(Path file) throws IOException, PsaException {
    if (Files.isDirectory(file)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          Text.quote(file)
              + " is a directory. For a live store, set psa.store and leave --keystore out.");
    }
    try (InputStream in = disk().stream(file)) {
      return SealedFile.read(in, file.toString());
    }
  }

  /** Says what a set of objects amounts to. */
  static String summary(Stream<ObjectName> names) {
    Map<Space, Long> counts =
        names.collect(Collectors.groupingBy(ObjectName::space, Collectors.counting()));
    return count(counts.getOrDefault(Space.KEY, 0L), "key")
        + ", "
        + counts.getOrDefault(Space.ALIAS, 0L)
        + " KeyStore "
        + (counts.getOrDefault(Space.ALIAS, 0L) == 1 ? "entry" : "entries")
        + ", "
        + count(
            counts.getOrDefault(Space.ITS, 0L) + counts.getOrDefault(Space.PROTECTED, 0L),
            "stored object")
        + (counts.containsKey(Space.RETIRED) ? ", " + counts.get(Space.RETIRED) + " retired" : "");
  }

  static List<ObjectName> names(View view) {
    return view.objects().stream().map(object -> object.info().name()).toList();
  }
}
