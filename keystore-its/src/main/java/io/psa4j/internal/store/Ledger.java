package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.internal.platform.Encoding;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.platform.RootKind;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A log as far as it has been replayed: its index, its head and its root record.
 *
 * <p>Commits enter only by being read back and authenticated, whoever wrote them.
 */
final class Ledger {
  final Subject subject;
  final ObjectSealer sealer;
  final Index index = new Index();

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

  /** Whether a first commit must name the anchored one to count as following it. */
  private final boolean needsProof;

  Ledger(Subject subject, ObjectSealer sealer) {
    this(subject, sealer, false);
  }

  Ledger(Subject subject, ObjectSealer sealer, boolean needsProof) {
    this.needsProof = needsProof;
    this.subject = subject;
    this.sealer = sealer;
    this.head = sealer.origin();
  }

  /** Unlocks and replays a log. The caller judges its tail and its age. */
  static Ledger unlock(
      Subject subject, Medium.Bytes log, RootKey rootKey, Anchor.@Nullable Head anchored)
      throws IOException, PsaException {
    UUID store = Preamble.read(subject, log);
    PsaException refusal = null;
    RootRecord wrong = null;
    for (RootRecord record : RootRecord.find(subject, log)) {
      ObjectSealer sealer;
      try {
        sealer = record.unlock(rootKey, store);
      } catch (PsaException e) {
        // The record may be from an unfinished change to a root key of another kind.
        refusal = refusal == null ? e : refusal;
        continue;
      }
      if (sealer != null) {
        Ledger ledger = new Ledger(subject, sealer);
        ledger.replay(log, anchored);
        // Without a current record the log is damaged, and its checks will say so.
        if (ledger.root == null || ledger.root.position == record.position) {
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
    throw wrong != null ? subject.wrongRoot(rootKey, wrong.bytes, store) : subject.wrongPassword();
  }

  /** Applies the commits that the log has gained. */
  void replay(Medium.Bytes log, Anchor.@Nullable Head anchored) throws IOException, PsaException {
    long size = log.size();
    noteAncestor(anchored);
    if (size > end) {
      CommitReader reader = new CommitReader(subject.kind(), sealer, log, end, size);
      long start = end;
      boolean sawErased = false;
      CommitReader.Commit commit;
      while ((commit = reader.next(index.nextOrdinal())) != null
          && !isTorn(commit, log, anchored)) {
        Map<Long, ObjectName> wills = Heirs.namedIn(commit, this, log);
        // RemoteCache reads the index meanwhile.
        synchronized (index) {
          apply(commit, anchored, wills, start);
        }
        sawErased |= !commit.isWhole();
      }
      if (sawErased) {
        unerased.addAll(heirs.orphans(index));
      }
    }
    tail = Tail.at(log, end, size);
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
      if (anchored != null && follows(header, anchored)) {
        ancestor = anchored;
      }
    } else if (!header.parent().equals(head.digest())
        || header.generation() != head.generation() + 1) {
      throw subject.damaged("its commits are not in the order in which they were written");
    }
    boolean pending = anchored == null || header.generation() > anchored.generation();
    List<Slot> retired = new ArrayList<>();
    for (int ordinal : commit.retired()) {
      Slot slot = index.retire(ordinal);
      if (slot == null) {
        throw subject.damaged("a commit removes an object that is not there");
      }
      retired.add(slot);
      boolean stillOpens = slot.info() != null && slot.position() >= justRead;
      if ((pending || stillOpens) && !wills.containsKey(slot.version())) {
        unerased.add(slot.seed());
      }
    }
    unerased.addAll(heirs.succeed(retired, wills));
    commit.objects().forEach(index::add);
    if (header.rootLength() > 0) {
      if (pending && rootRange != null) {
        unerased.add(rootRange);
      }
      root = commit.root();
      rootRange = new Medium.Range(commit.position() + CommitHeader.LENGTH, header.rootLength());
    }
    head = commit.head();
    end += header.commitLength();
    noteAncestor(anchored);
  }

  /**
   * A log's first commit stands for all earlier ones and names only the last of them. Against an
   * anchor further behind than that, being a later generation of the same store has to do.
   */
  boolean follows(CommitHeader first, Anchor.Head anchored) {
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
  boolean continuesIn(Medium.Bytes log, Anchor.Head anchored) throws IOException {
    return (anchored.generation() > head.generation() || head.equals(anchored) || reaches(anchored))
        && log.size() >= end
        && HexFormat.of()
            .formatHex(log.read(end - Encoding.DIGEST_LENGTH, Encoding.DIGEST_LENGTH))
            .equals(head.digest());
  }

  /** Returns whether the head is the anchored commit or descends from it. */
  boolean reaches(Anchor.Head anchored) {
    return anchored.equals(ancestor);
  }

  /** Refuses a log that is damaged or older than its anchor. An interrupted write is neither. */
  void check(Anchor.Head anchored) throws PsaException {
    if (!reaches(anchored)) {
      tail.requireNone(subject);
      throw subject.rolledBack(head, anchored);
    }
    checkContents();
  }

  /** Refuses a log that is anything but genuine commits from end to end. */
  void checkWhole() throws PsaException {
    tail.requireNone(subject);
    checkContents();
  }

  /** Refuses a log that is damaged before its tail. */
  void checkContents() throws PsaException {
    if (tail == Tail.INTERIOR_DAMAGE || root == null) {
      tail.requireNone(subject);
      throw subject.damaged("its wrapped master key cannot be read");
    }
    if (index.hasUnreadable()) {
      throw subject.damaged("the key of an object is lost");
    }
  }

  /**
   * Returns what a commit has to erase if it retires these objects, and perhaps the root record.
   */
  List<Medium.Range> erasures(Collection<Slot> retired, boolean rootToo) {
    return Stream.concat(
            retired.stream().map(Slot::seed), Stream.ofNullable(rootToo ? rootRange : null))
        .toList();
  }

  /** Returns whether this process may finish the commits of another. */
  static boolean mayRollForward(Medium.Log log, Anchor anchor) throws IOException {
    return (log.isAtomic() || log.isWritable()) && anchor.isWritable();
  }

  /**
   * Finishes the commits that the anchor has not seen.
   *
   * @param synced whether the caller knows that they are durable
   * @return false if someone else has moved the anchor to another commit
   */
  boolean rollForward(Medium.Log log, Anchor anchor, Anchor.@Nullable Head anchored, boolean synced)
      throws IOException, PsaException {
    if (!synced && !log.isAtomic()) {
      // An anchor that got ahead of the durable log would read as a rollback after a power cut.
      log.sync();
    }
    erase(log);
    // The readers of an atomic log hold no lock, so one of them may have been first.
    if (!anchor.compareAndSet(anchored, head)
        && !(log.isAtomic() && anchor.read().equals(Optional.of(head)))) {
      return false;
    }
    ancestor = head;
    return true;
  }

  /** Erases what durable commits have retired, as far as that is still to do. */
  void erase(Medium.Log log) throws IOException {
    if (!unerased.isEmpty() && !log.isAtomic() && log.isWritable()) {
      log.erase(List.copyOf(unerased));
    }
    unerased.clear();
  }

  byte[] read(Medium.Bytes log, Slot slot) throws IOException, PsaException {
    return open(ObjectSealer.readSealed(log, slot), slot);
  }

  byte[] open(byte[] sealed, Slot slot) throws PsaException {
    byte[] data = sealer.openData(sealed, slot);
    if (data == null) {
      throw subject.damaged("an object fails its check");
    }
    return data;
  }

  /**
   * Writes the live objects, each checked and unchanged, as a log whose one commit follows this.
   */
  void compact(Medium.Bytes log, OutputStream out) throws IOException, PsaException {
    copy(log, index.live(), subject.kind(), head, out);
  }

  /**
   * Writes the root record and some objects, each checked and unchanged, as a log of one commit.
   */
  void copy(Medium.Bytes log, List<Slot> slots, Kind kind, Anchor.Head parent, OutputStream out)
      throws IOException, PsaException {
    out.write(Preamble.encode(kind, sealer.store()));
    new CommitWriter(kind, sealer)
        .write(
            out,
            parent.generation() + 1,
            parent.digest(),
            rootRecord(),
            List.of(),
            slots.stream()
                .mapToLong(slot -> ObjectSealer.sealedLength(requireNonNull(slot.info())))
                .sum(),
            (to, digest) -> {
              for (Slot slot : slots) {
                byte[] sealed = ObjectSealer.readSealed(log, slot);
                byte[] data = open(sealed, slot);
                try {
                  sealer.reseal(requireNonNull(slot.info()), sealed, data, to, digest);
                } finally {
                  Primitives.wipe(data);
                }
              }
            });
  }

  /** Returns every live object. The items read from the log, which must stay open for them. */
  List<Item> items(Medium.Bytes log) {
    List<Item> items = new ArrayList<>();
    for (Space space : Space.values()) {
      for (Slot slot : index.space(space).values()) {
        items.add(new Item(requireNonNull(slot.info()), () -> read(log, slot)));
      }
    }
    return items;
  }

  byte[] rootRecord() {
    return requireNonNull(root).bytes;
  }

  @Nullable RootKind rootKind() {
    return RootKind.of(rootRecord());
  }

  Seal seal() {
    return new Seal(sealer, rootRecord());
  }

  Anchor.Head head() {
    return head;
  }

  long end() {
    return end;
  }

  boolean hasTail() {
    return tail != Tail.NONE;
  }
}
