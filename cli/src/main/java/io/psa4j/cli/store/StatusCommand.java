package io.psa4j.cli.store;

import io.psa4j.PsaException;
import io.psa4j.cli.common.Report;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.FileAnchorTool;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.operator.Words;
import io.psa4j.its.PsaStore;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description = "Show where a store is, its state, and what it holds.",
    footer = "%nExample: psa status --keystore server.psa")
public final class StatusCommand extends StoreCommand {
  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      description = "A PSA file, in place of the live store.")
  private @Nullable Path file;

  private final List<List<String>> rows = new ArrayList<>();

  @Override
  public void run() throws IOException, PsaException {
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
    FileAnchorTool.State state;
    try (Password password = passwordOfExisting(path)) {
      state = new FileAnchorTool(settings()).stateOf(path, password);
    }
    Anchor.Head head = state.head();
    row("Id", head.store());
    row("Generation", head.generation());
    row("Contents", summary(state.contents()));
    Optional<FileAnchorTool.Tracked> tracked = new FileAnchorTool(settings()).find(head.store());
    row(
        "Recovery copy",
        tracked.filter(FileAnchorTool.Tracked::hasCopy).isPresent()
            ? "kept with the anchor"
            : "none");
    row("Earlier copies", tracked.map(FileAnchorTool.Tracked::kept).orElse(0));
  }

  private void describeTrackedFiles() throws IOException, PsaException {
    for (FileAnchorTool.Tracked each : new FileAnchorTool(settings()).list()) {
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
    if (!PsaStore.exists(settings()) && !new FileAnchorTool(settings()).list().isEmpty()) {
      // Someone who keeps keys only in files has done nothing wrong.
      row("Store", "none at " + settings().store());
      return;
    }
    row("Store", settings().store());
    row("Root key", settings().rootKey());
    try (PsaStore store = open()) {
      describe(LiveStoreTool.stateOf(store));
      OptionalInt objects = LiveStoreTool.protectedObjects(store);
      row(
          "Protected Storage",
          objects.isEmpty()
              ? "not in use"
              : count(objects.getAsInt(), "object") + " in " + settings().protectedStore());
    }
  }

  private void describe(LiveStoreTool.State state) throws PsaException {
    OptionalLong quota = settings().quota();
    row("Id", state.head().store());
    row("Generation", state.head().generation());
    row("Lifecycle", state.lifecycle());
    row("Client id", settings().clientId());
    row("Contents", summary(state.contents()) + ", of all clients");
    row(
        "Used",
        count(state.usedBytes(), "byte") + (quota.isPresent() ? " of " + quota.getAsLong() : ""));
  }
}
