package io.psa4j.internal.keyring;

import io.psa4j.PsaException;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.retention.Expiry;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.keys.Difference;
import io.psa4j.keys.Difference.Line;
import io.psa4j.keys.StoreContents;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The keys and trusted certificates of one version of a store, for comparing it with another. */
public final class Inventory {

  private record Held(Line line, String fingerprint) {}

  private final Set<Held> held = new LinkedHashSet<>();

  private final Set<String> fingerprints = new HashSet<>();

  private Inventory() {}

  public static Inventory of(List<LazyObject> objects) throws IOException, PsaException {
    Inventory inventory = new Inventory();
    for (LazyObject object : objects) {
      ObjectName name = object.info().name();
      switch (name.space()) {
        case KEY -> inventory.addKey(name, object.loader().load());
        case ALIAS -> inventory.addEntry(name, EntryRecord.decode(object.loader().load()));
        case RETIRED -> inventory.addRetired(name, Expiry.bodyOf(object.loader().load()));
        default -> {}
      }
    }
    return inventory;
  }

  private void addKey(ObjectName name, byte[] data) throws PsaException {
    try (KeyRecord key = KeyRecord.decode((int) name.number(), data)) {
      for (String each :
          key.aliases().isEmpty()
              ? List.of("0x" + Long.toHexString(name.number()))
              : key.aliases()) {
        add(new Held(new Line(name.owner(), each, true, false), key.fingerprint()));
      }
    }
  }

  private void addEntry(ObjectName name, EntryRecord entry) {
    if (entry.keyId() == 0) {
      add(new Held(new Line(name.owner(), name.text(), false, false), entry.fingerprint()));
    }
  }

  private void addRetired(ObjectName name, byte[] data) throws PsaException {
    try (RetiredRecord record = RetiredRecord.decode(name.number(), data)) {
      if (record.key() != null) {
        add(
            new Held(
                new Line(name.owner(), record.latest().alias(), true, true),
                record.key().fingerprint()));
      }
    }
  }

  /** Counts objects by what they are to a user. */
  public static StoreContents count(Stream<ObjectName> names) {
    Map<Space, Long> counts =
        names.collect(Collectors.groupingBy(ObjectName::space, Collectors.counting()));
    return new StoreContents(
        counts.getOrDefault(Space.KEY, 0L),
        counts.getOrDefault(Space.ALIAS, 0L),
        counts.getOrDefault(Space.ITS, 0L) + counts.getOrDefault(Space.PROTECTED, 0L),
        counts.getOrDefault(Space.RETIRED, 0L));
  }

  public static Stream<ObjectName> names(View view) {
    return view.objects().stream().map(object -> object.info().name());
  }

  public Difference becoming(Inventory next) {
    return new Difference(without(next), next.without(this));
  }

  /** Returns what this has and another lacks, in the order of the names. */
  public List<Line> without(Inventory other) {
    return held.stream()
        .filter(each -> !other.held.contains(each) && !(each.line().isRetired() && other.has(each)))
        .map(Held::line)
        .sorted(Comparator.comparing(Line::name))
        .toList();
  }

  private boolean has(Held key) {
    return fingerprints.contains(key.fingerprint());
  }

  private void add(Held one) {
    held.add(one);
    fingerprints.add(one.fingerprint());
  }
}
