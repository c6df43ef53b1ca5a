package io.psa4j.attestation;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * An immutable map that is searched from end to end. A token's sender chooses its keys, and could
 * keep a hash table busy for many seconds with keys that collide.
 */
final class ListedMap extends AbstractMap<Object, Object> {
  private final List<Entry<Object, Object>> entries;

  private ListedMap(List<Entry<Object, Object>> entries) {
    this.entries = List.copyOf(entries);
  }

  /** Takes immutable entries whose keys differ. */
  static Map<Object, Object> of(List<Entry<Object, Object>> entries) {
    return Collections.unmodifiableMap(new ListedMap(entries));
  }

  @Override
  public Set<Entry<Object, Object>> entrySet() {
    return new AbstractSet<>() {
      @Override
      public Iterator<Entry<Object, Object>> iterator() {
        return entries.iterator();
      }

      @Override
      public int size() {
        return entries.size();
      }
    };
  }
}
