package io.psa4j.internal.store.log;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.store.format.CommitReader;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Medium;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The versions of objects that are superseded and not yet erased.
 *
 * <p>A program that copies a growing log can see an erasure and miss the commit that caused it. So
 * a version whose contents live on in another object, its heir, stays readable until the heir is
 * erased or the log is compacted. The commit that names heirs ends with a note of them.
 */
public final class Heirs {
  public static final ObjectName NOTE = ObjectName.of(Space.SYSTEM, ObjectName.NO_OWNER, "heirs");

  /** The seeds that are erased along with each object. */
  private final Map<ObjectName, List<Medium.Range>> forebears = new HashMap<>();

  /** Returns the data of a note, given the heirs by the version that each succeeds. */
  public static byte[] encode(Map<Long, ObjectName> wills) {
    ByteBuffer out =
        ByteBuffer.allocate(
            wills.values().stream().mapToInt(heir -> 8 + 1 + 4 + 2 + heir.bytes().length).sum());
    wills.forEach(
        (version, heir) ->
            out.putLong(version)
                .put((byte) heir.space().code())
                .putInt(heir.owner())
                .putShort((short) heir.bytes().length)
                .put(heir.bytes()));
    return out.array();
  }

  public static Map<Long, ObjectName> decode(byte[] note) {
    Map<Long, ObjectName> wills = new HashMap<>();
    for (ByteBuffer in = ByteBuffer.wrap(note); in.hasRemaining(); ) {
      long version = in.getLong();
      int code = in.get();
      int owner = in.getInt();
      Space space = requireNonNull(Space.of(code, owner));
      wills.put(version, new ObjectName(space, owner, Encoding.take(in, in.getShort())));
    }
    return wills;
  }

  /** Returns the heirs that a commit names. */
  static Map<Long, ObjectName> namedIn(CommitReader.Commit commit, Ledger ledger, Medium.Bytes log)
      throws IOException, PsaException {
    if (commit.retired().isEmpty() || commit.objects().isEmpty()) {
      return Map.of();
    }
    LoggedObject last = commit.objects().get(commit.objects().size() - 1);
    ObjectInfo info = last.info();
    return info != null && info.name().equals(NOTE) ? decode(ledger.read(log, last)) : Map.of();
  }

  /** Follows what one commit retires, and returns the earlier seeds that are now to be erased. */
  List<Medium.Range> succeed(List<LoggedObject> retired, Map<Long, ObjectName> wills) {
    List<Medium.Range> orphans = new ArrayList<>();
    Map<ObjectName, List<Medium.Range>> passed = new HashMap<>();
    for (LoggedObject logged : retired) {
      ObjectInfo info = logged.info();
      List<Medium.Range> known = info == null ? null : forebears.remove(info.name());
      List<Medium.Range> line = known == null ? new ArrayList<>() : known;
      ObjectName heir = wills.get(logged.version());
      if (heir == null) {
        orphans.addAll(line);
      } else if (info != null) {
        line.add(logged.seed());
        passed.merge(heir, line, Heirs::join);
      }
    }
    passed.forEach((heir, line) -> forebears.merge(heir, line, Heirs::join));
    return orphans;
  }

  /**
   * Returns the seeds whose heir is gone. An heir that was erased before it was read has no name,
   * so {@link #succeed} misses them if its eraser crashed or knew nothing of heirs.
   */
  List<Medium.Range> orphans(Index index) {
    List<Medium.Range> orphans = new ArrayList<>();
    forebears
        .entrySet()
        .removeIf(line -> index.find(line.getKey()) == null && orphans.addAll(line.getValue()));
    return orphans;
  }

  private static List<Medium.Range> join(List<Medium.Range> one, List<Medium.Range> other) {
    if (one.size() < other.size()) {
      return join(other, one);
    }
    one.addAll(other);
    return one;
  }
}
