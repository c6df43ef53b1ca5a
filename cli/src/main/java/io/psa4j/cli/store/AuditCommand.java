package io.psa4j.cli.store;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.cli.common.Report;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.internal.operator.Words;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "audit",
    description = "Show the live store's audit log, oldest first.",
    footer = "%nExample: psa audit --json")
public final class AuditCommand extends StoreCommand {
  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public void run() throws IOException, PsaException {
    List<AuditEvent> events;
    try (PsaStore store = open()) {
      events = store.auditLog();
    }
    if (json) {
      Report.json(terminal().out(), events.stream().map(AuditCommand::fields));
    } else {
      Stream<List<String>> rows =
          events.stream()
              .map(event -> fields(event).values().stream().map(Object::toString).toList());
      Report.table(
          terminal().out(),
          Stream.concat(Stream.of(List.of("TIME", "EVENT", "CLIENT", "DETAIL")), rows).toList());
    }
  }

  private static Map<String, Object> fields(AuditEvent event) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("time", event.time().truncatedTo(ChronoUnit.SECONDS).toString());
    fields.put("event", Words.word(event.type()));
    fields.put("clientId", event.clientId());
    fields.put("detail", event.detail());
    return fields;
  }
}
