package io.psa4j.internal.store.log;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.store.format.CommitHeader;
import io.psa4j.internal.store.format.CommitReader;
import io.psa4j.internal.store.format.LoggedObject;
import io.psa4j.internal.store.format.MasterKey;
import io.psa4j.internal.store.format.ObjectSealer;
import io.psa4j.internal.store.format.Preamble;
import io.psa4j.internal.store.format.RootRecord;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.format.Tail;
import io.psa4j.internal.store.object.LazyObject;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A log as far as it has been replayed: its index, its head and its root record.
 *
 * <p>Commits enter only by being read back and authenticated, whoever wrote them.
 */
public final class Ledger {
  /** An anchor that is further behind than this is found by replaying the log again. */
  private static final int RECENT = 256;

  private final StoreName storeName;
  private final ObjectSealer sealer;
  private final Index index = new Index();

  private Anchor.Head head;
  private long end = Preamble.LENGTH;
  private Tail tail = Tail.NONE;
  private @Nullable RootRecord root;
  private Medium.@Nullable Range rootRange;

  /** The last anchor value from which the head was seen to descend. */
  private Anchor.@Nullable Head ancestor;

  /** What commits have retired, and their writer may not have erased. */
  private final List<Medium.Range> unerased = new ArrayList<>();

  private final Heirs heirs = new Heirs();

  /** The last heads, each at its generation modulo the length. */
  private final Anchor.@Nullable Head[] recent = new Anchor.Head[RECENT];

  private @Nullable CommitHeader first;

  /** The last generation that did more than add to the audit log. */
  private long lastChange;

  /** Whether a first commit must name the anchored one to count as following it. */
  private final boolean needsProof;

  public Ledger(StoreName storeName, ObjectSealer sealer) {
    this(storeName, sealer, false);
  }

  public Ledger(StoreName storeName, ObjectSealer sealer, boolean needsProof) {
    this.needsProof = needsProof;
    this.storeName = storeName;
    this.sealer = sealer;
    this.head = sealer.origin();
  }

  public ObjectSealer sealer() {
    return sealer;
  }

  public Index index() {
    return index;
  }

  public StoreName storeName() {
    return storeName;
  }

  /** Unlocks and replays a log. The caller judges its tail and its age. */
  public static Ledger unlock(
      StoreName storeName, Medium.Bytes log, RootKey rootKey, Anchor.@Nullable Head anchored)
      throws IOException, PsaException {
    UUID store = Preamble.read(storeName, log);
    PsaException refusal = null;
    RootRecord wrong = null;
    for (RootRecord record : RootRecord.find(storeName, log)) {
      ObjectSealer sealer;
      try {
        sealer = record.unlock(rootKey, store);
      } catch (PsaException e) {
        // The record may be from an unfinished change to a root key of another kind.
        refusal = refusal == null ? e : refusal;
        continue;
      }
      if (sealer != null) {
        Ledger ledger = new Ledger(storeName, sealer);
        ledger.replay(log, anchored);
        // Without a current record the log is damaged, and its checks will say so.
        if (ledger.root == null || ledger.root.position() == record.position()) {
          return ledger;
        }
        sealer.wipe();
      } else if (wrong == null) {
        wrong = record;
      }
    }
    if (refusal != null) {
      throw refusal;
    }
    throw wrong != null
        ? storeName.wrongRoot(rootKey, wrong.bytes(), store)
        : storeName.wrongPassword();
  }

  /** Applies the commits that the log has gained. */
  public void replay(Medium.Bytes log, Anchor.@Nullable Head anchored)
      throws IOException, PsaException {
    if (anchored != null && reaches(anchored)) {
      // It may be about to leave the recent heads.
      ancestor = anchored;
    }
    noteAncestor(anchored);
    boolean sawErased = false;
    long size;
    do {
      size = log.size();
      sawErased |= size > end && replayUpTo(size, log, anchored);
      // Without the lock, a seed may have been erased by a commit that has come meanwhile.
    } while ((root == null || index.hasUnreadable()) && log.size() > size);
    if (sawErased) {
      unerased.addAll(heirs.orphans(index));
    }
    tail = Tail.at(log, end, size);
  }

  /** Returns whether any of the commits has had something erased. */
  private boolean replayUpTo(long size, Medium.Bytes log, Anchor.@Nullable Head anchored)
      throws IOException, PsaException {
    CommitReader reader = new CommitReader(storeName.kind(), sealer, log, end, size);
    long start = end;
    boolean sawErased = false;
    CommitReader.Commit commit;
    while ((commit = reader.next(index.nextOrdinal())) != null && !isTorn(commit, log, anchored)) {
      Map<Long, ObjectName> wills = Heirs.namedIn(commit, this, log);
      // LoadedObjects reads the index meanwhile.
      synchronized (index) {
        apply(commit, anchored, wills, start);
      }
      sawErased |= !commit.isWhole();
    }
    return sawErased;
  }

  /**
   * A crash can tear a seed or a root record and leave the digest right. Only a later commit erases
   * either, so a last commit that lacks one and that the anchor has not seen was never finished.
   */
  private boolean isTorn(
      CommitReader.Commit commit, Medium.Bytes log, Anchor.@Nullable Head anchored)
      throws IOException {
    return anchored != null
        && commit.head().generation() > anchored.generation()
        && commit.position() > Preamble.LENGTH
        && !commit.isWhole()
        && CommitHeader.read(log, end + commit.header().commitLength(), log.size()) == null;
  }

  /**
   * Applies one commit.
   *
   * @param wills the heirs that it names, by the version that each succeeds
   * @param justRead from where on the objects were read along with it
   */
  private void apply(
      CommitReader.Commit commit,
      Anchor.@Nullable Head anchored,
      Map<Long, ObjectName> wills,
      long justRead)
      throws PsaException {
    CommitHeader header = commit.header();
    if (end == Preamble.LENGTH) {
      first = header;
    } else if (!header.parent().equals(head.digest())
        || header.generation() != head.generation() + 1) {
      throw storeName.damaged("its commits are not in the order in which they were written");
    }
    boolean pending = anchored == null || header.generation() > anchored.generation();
    List<LoggedObject> retired = new ArrayList<>();
    for (int ordinal : commit.retired()) {
      LoggedObject logged = index.retire(ordinal);
      if (logged == null) {
        throw storeName.damaged("a commit removes an object that is not there");
      }
      retired.add(logged);
      boolean stillOpens = logged.info() != null && logged.position() >= justRead;
      if ((pending || stillOpens) && !wills.containsKey(logged.version())) {
        unerased.add(logged.seed());
      }
    }
    unerased.addAll(heirs.succeed(retired, wills));
    commit.objects().forEach(index::add);
    if (header.rootLength() > 0 || !areEvents(retired) || !areEvents(commit.objects())) {
      lastChange = header.generation();
    }
    if (header.rootLength() > 0) {
      if (pending && rootRange != null) {
        unerased.add(rootRange);
      }
      root = commit.root();
      rootRange = new Medium.Range(commit.position() + CommitHeader.LENGTH, header.rootLength());
    }
    head = commit.head();
    recent[(int) (head.generation() % RECENT)] = head;
    end += header.commitLength();
    noteAncestor(anchored);
  }

  private static boolean areEvents(List<LoggedObject> objects) {
    for (LoggedObject logged : objects) {
      ObjectInfo info = logged.info();
      if (info == null || info.name().space() != Space.AUDIT) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether more than audit events has been committed since an earlier head. */
  public boolean hasChangedSince(Anchor.Head earlier) {
    return lastChange > earlier.generation();
  }

  /** Returns whether the log was written whole after an earlier head. */
  public boolean isRewrittenSince(Anchor.Head earlier) {
    return first == null || first.generation() > earlier.generation();
  }

  /**
   * A log's first commit stands for all earlier ones and names only the last of them. Against an
   * anchor further behind than that, being a later generation of the same store has to do.
   */
  public boolean follows(CommitHeader first, Anchor.Head anchored) {
    if (anchored.generation() >= first.generation()) {
      return false;
    }
    return first.parent().equals(anchored.digest())
        || (!needsProof
            && anchored.store().equals(sealer.store())
            && anchored.generation() < first.generation() - 1);
  }

  private void noteAncestor(Anchor.@Nullable Head anchored) {
    if (head.equals(anchored)) {
      ancestor = anchored;
    }
  }

  /** Returns whether replaying on from here can bring this ledger up to the log and the anchor. */
  public boolean continuesIn(Medium.Bytes log, Anchor.Head anchored) throws IOException {
    return (anchored.generation() > head.generation() || head.equals(anchored) || reaches(anchored))
        && log.size() >= end
        && HexFormat.of()
            .formatHex(log.read(end - Encoding.DIGEST_LENGTH, Encoding.DIGEST_LENGTH))
            .equals(head.digest());
  }

  /** Returns whether the head is the anchored commit or descends from it. */
  public boolean reaches(Anchor.Head anchored) {
    return anchored.equals(ancestor)
        || anchored.equals(recent[Math.floorMod(anchored.generation(), RECENT)])
        || (first != null && follows(first, anchored));
  }

  /** Refuses a log that is damaged or older than its anchor. An interrupted write is neither. */
  public void check(Anchor.Head anchored) throws PsaException {
    if (!reaches(anchored)) {
      tail.requireNone(storeName);
      throw storeName.rolledBack(head, anchored);
    }
    checkContents();
  }

  /** Refuses a log that is anything but genuine commits from end to end. */
  public void checkWhole() throws PsaException {
    tail.requireNone(storeName);
    checkContents();
  }

  /** Refuses a log that is damaged before its tail. */
  public void checkContents() throws PsaException {
    if (tail == Tail.INTERIOR_DAMAGE || root == null) {
      tail.requireNone(storeName);
      throw storeName.damaged("its wrapped master key cannot be read");
    }
    if (index.hasUnreadable()) {
      throw storeName.damaged("the key of an object is lost");
    }
  }

  /**
   * Returns what a commit has to erase if it retires these objects, and perhaps the root record.
   */
  public List<Medium.Range> erasures(Collection<LoggedObject> retired, boolean rootToo) {
    return Stream.concat(
            retired.stream().map(LoggedObject::seed), Stream.ofNullable(rootToo ? rootRange : null))
        .toList();
  }

  /** Returns whether commits have retired something that may still be readable. */
  public boolean hasUnerased() {
    return !unerased.isEmpty();
  }

  /** Erases what durable commits have retired, as far as that is still to do. */
  public void erase(Medium.Log log) throws IOException {
    if (!unerased.isEmpty() && !log.isAtomic()) {
      log.erase(List.copyOf(unerased));
    }
    unerased.clear();
  }

  public byte[] read(Medium.Bytes log, LoggedObject logged) throws IOException, PsaException {
    return open(ObjectSealer.readSealed(log, logged), logged);
  }

  public byte[] open(byte[] sealed, LoggedObject logged) throws PsaException {
    byte[] data = sealer.openData(sealed, logged);
    if (data == null) {
      throw storeName.damaged("an object fails its check");
    }
    return data;
  }

  /** Returns every live object. They read from the log, which must stay open for them. */
  public List<LazyObject> objects(Medium.Bytes log) {
    List<LazyObject> objects = new ArrayList<>();
    for (Space space : Space.values()) {
      for (LoggedObject logged : index.space(space).values()) {
        objects.add(new LazyObject(requireNonNull(logged.info()), () -> read(log, logged)));
      }
    }
    return objects;
  }

  public byte[] rootRecord() {
    return requireNonNull(root).bytes();
  }

  public @Nullable RootKind rootKind() {
    return RootKind.of(rootRecord());
  }

  public MasterKey masterKey() {
    return new MasterKey(sealer, rootRecord());
  }

  public Anchor.Head head() {
    return head;
  }

  public long end() {
    return end;
  }

  public boolean hasTail() {
    return tail != Tail.NONE;
  }

  /** Returns a way to write some objects as a log of their own, which needs this ledger no more. */
  public Extract extract(List<LoggedObject> objects) {
    return new Extract(storeName, sealer.copy(), rootRecord(), objects);
  }
}
