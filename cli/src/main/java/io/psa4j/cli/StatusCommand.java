package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.file.TrackedFiles;
import io.psa4j.internal.ps.ProtectedMedium;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "Show where a store is, its state, and what it holds.",
    footer = "%nExample: psa status --keystore server.psa")
final class StatusCommand extends StoreCommand {
  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description = "A PSA file, in place of the live store.")
  private @Nullable Path file;

  private final List<List<String>> rows = new ArrayList<>();

  @Override
  void run() throws IOException, PsaException {
    try {
      row("Anchor", file == null ? settings().anchor() : settings().fileAnchor());
      if (file != null) {
        describeFile(file);
      } else {
        describeTrackedFiles();
        describeLive();
      }
    } finally {
      // Where things are is most useful when the store is refused.
      Report.table(terminal().out(), rows);
    }
  }

  private void row(String name, Object value) {
    rows.add(List.of(name + ":", value.toString()));
  }

  private void describeFile(Path path) throws IOException, PsaException {
    row("File", path);
    SealedFile opened = openFile(path);
    Anchor.Head head = opened.head().orElseThrow();
    row("Id", head.store());
    row("Generation", head.generation());
    row("Contents", summary(opened.contents().read(StoreCommand::names).stream()));
    Optional<TrackedFiles.Tracked> tracked = new TrackedFiles(tracker()).find(head.store());
    row(
        "Recovery copy",
        tracked.filter(TrackedFiles.Tracked::hasCopy).isPresent()
            ? "kept with the anchor"
            : "none");
    row("Earlier copies", tracked.map(TrackedFiles.Tracked::kept).orElse(0));
  }

  private void describeTrackedFiles() throws IOException, PsaException {
    for (TrackedFiles.Tracked each : new TrackedFiles(tracker()).list()) {
      row(
          "Tracked file",
          each.id()
              + (each.hasCopy() ? ", with a recovery copy" : "")
              + (each.kept() == 0 ? "" : " and " + each.kept() + " earlier")
              + (each.paths().isEmpty()
                  ? ""
                  : ", seen at " + Words.some(each.paths().stream().map(Path::toString).toList())));
    }
  }

  private void describeLive() throws IOException, PsaException {
    if (wiring().opener().isVacant() && !new TrackedFiles(tracker()).list().isEmpty()) {
      // Someone who keeps keys only in files has done nothing wrong.
      row("Store", "none at " + settings().store());
      return;
    }
    row("Store", settings().store());
    row("Root key", settings().rootKey());
    try (SealedStore live = openLive()) {
      live.read(view -> describe(view));
      try (SealedStore second = new ProtectedMedium(wiring(), live).openIfUsed()) {
        row(
            "Protected Storage",
            second == null
                ? "not in use"
                : count(second.read(view -> view.count(Space.PROTECTED)), "object")
                    + " in "
                    + settings().protectedStore());
      }
    }
  }

  private boolean describe(View view) throws IOException, PsaException {
    OptionalLong quota = settings().quota();
    row("Id", view.head().store());
    row("Generation", view.head().generation());
    row("Lifecycle", view.lifecycle());
    row("Client id", settings().clientId());
    row("Contents", summary(names(view).stream()) + ", of all clients");
    row(
        "Used",
        count(view.usedBytes(), "byte") + (quota.isPresent() ? " of " + quota.getAsLong() : ""));
    return true;
  }
}
