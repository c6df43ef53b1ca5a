package io.psa4j.internal.backend.tpm;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.backend.tpm.AnchorIndices.Index;
import io.psa4j.internal.medium.SharedAnchor;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.text.Text;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An anchor in a TPM's NV index, which only a password that follows from the master key can write.
 *
 * <p>The owner reads with that password too. The TPM's answer then proves that the index has it, so
 * that the owner defined it, and has attributes under which nobody else can have written it.
 *
 * <p>No lock is needed. A write is sent in an exclusive audit session, so the TPM refuses it if it
 * has served anyone since the read that it depends on. Only a caller who has the store's lock does
 * without that, if it must.
 */
public final class TpmAnchor implements SharedAnchor {
  /** A TPM that others keep busy spoils every exclusive write. */
  private static final int EXCLUSIVE_TRIES = 3;

  private static final byte[] MAGIC = "PSA4JTPM".getBytes(US_ASCII);
  private static final int VERSION = 1;
  private static final int LENGTH = 8 + 4 + 16 + 8 + 32 + 4;
  private static final Duration LEASE = Duration.ofSeconds(5);

  private final Tpm tpm;
  private final String name;
  private final AnchorIndices indices;

  /** Empty for the anchor that has no owner. */
  private final byte[] password;

  private final boolean underLock;

  /**
   * Reaches a store's anchor without an owner.
   *
   * @param tcti a TCTI string, such as {@code device:/dev/tpmrm0}
   * @param name stands for the store's place
   */
  public TpmAnchor(String tcti, String name) {
    this(new Tpm(tcti, "psa.anchor"), name, Wire.EMPTY, false);
  }

  private TpmAnchor(Tpm tpm, String name, byte[] password, boolean underLock) {
    this.underLock = underLock;
    this.tpm = tpm;
    this.name = name;
    this.indices = new AnchorIndices(name);
    this.password = password;
  }

  @Override
  public Anchor ownedBy(byte[] secret) {
    byte[] derived =
        JdkCrypto.expand(JdkCrypto.hmac(secret), "psa4j tpm anchor", name.getBytes(UTF_8));
    return new TpmAnchor(tpm, name, derived, underLock);
  }

  @Override
  public Anchor underLock() {
    return new TpmAnchor(tpm, name, password, true);
  }

  @Override
  public boolean tryAdvance(Head expected, Head next) throws PsaException {
    return set(tpm.impatient(), expected, next, /* givesUp= */ true);
  }

  /** Returns a finding if the TPM answers and shows its owner's indices, or throws its problem. */
  public String checkUp() throws PsaException {
    return tpm.run(
        connection -> {
          connection.requireOwnerHierarchy();
          TpmSession.unsalted(connection).close();
          return "A TPM, which answers and has its owner hierarchy switched on.";
        });
  }

  private boolean isOwned() {
    return password.length > 0;
  }

  @Override
  public String location() {
    return tpm.location();
  }

  @Override
  public boolean isWritable() {
    return true;
  }

  @Override
  public Duration lease() {
    return LEASE;
  }

  @Override
  public Optional<Head> read() throws PsaException {
    return tpm.run(
        connection -> {
          Index index = written(indices.find(connection));
          if (index == null) {
            connection.requireOwnerHierarchy();
            return Optional.empty();
          }
          try (TpmSession session =
              isOwned() ? TpmSession.unsalted(connection) : TpmSession.policy(connection)) {
            if (!isOwned()) {
              indices.permitReading(connection, session);
            }
            return Optional.of(read(connection, session, index, 0));
          }
        });
  }

  @Override
  public boolean compareAndSet(@Nullable Head expected, Head next) throws PsaException {
    return set(tpm, expected, next, /* givesUp= */ false);
  }

  private boolean set(Tpm chip, @Nullable Head expected, Head next, boolean givesUp)
      throws PsaException {
    if (!isOwned()) {
      throw new PsaException(
          Status.NOT_PERMITTED, "Only a store's owner can advance a TPM anchor. Unlock it first.");
    }
    return chip.run(
        connection -> {
          List<Index> found = indices.find(connection);
          Index index = written(found);
          if (index == null) {
            if (expected == null) {
              create(connection, found, next);
            }
            return expected == null;
          }
          try (TpmSession session = TpmSession.unsalted(connection)) {
            for (int tries = 1; ; tries++) {
              boolean matches = read(connection, session, index, TpmSession.WATCH).equals(expected);
              try {
                if (matches && !next.equals(expected)) {
                  boolean exclusive = !underLock || tries <= EXCLUSIVE_TRIES;
                  write(
                      connection, session, index, exclusive ? TpmSession.IF_UNDISTURBED : 0, next);
                }
                return matches;
              } catch (TpmRefusal e) {
                if (!e.is(TpmRefusal.EXCLUSIVE) || !(underLock || givesUp)) {
                  throw e;
                } else if (givesUp && tries == EXCLUSIVE_TRIES) {
                  return false;
                }
              }
            }
          }
        });
  }

  /** The first write changes an index's Name, so only one of several can succeed. */
  private void create(TpmConnection connection, List<Index> unwritten, Head head)
      throws IOException, TpmRefusal {
    List<Index> found = unwritten;
    if (found.isEmpty()) {
      indices.define(connection, password, LENGTH);
      found = indices.find(connection);
    }
    if (found.size() == 1 && isBlank(found.get(0))) {
      try (TpmSession session = TpmSession.unsalted(connection)) {
        write(connection, session, found.get(0), 0, head);
        return;
      } catch (TpmRefusal e) {
        if (!e.is(TpmRefusal.BAD_AUTH)) {
          throw e;
        }
      }
    }
    // What is unwritten now was left by an earlier owner, or is one too many.
    for (Index index : found) {
      if (!index.isWritten()) {
        indices.remove(connection, index);
      }
    }
    throw TpmRefusal.overtaken(TpmCommand.NV_WRITE);
  }

  private static boolean isBlank(Index index) {
    return !index.isWritten() && index.isGuarded() && index.size() == LENGTH;
  }

  @Override
  public void forget() throws PsaException {
    tpm.run(
        connection -> {
          for (Index index : indices.find(connection)) {
            indices.remove(connection, index);
          }
          return true;
        });
  }

  /** Returns the index that holds the record, or null if there is none. */
  private @Nullable Index written(List<Index> found) throws PsaException {
    List<Index> written = found.stream().filter(Index::isWritten).toList();
    if (written.isEmpty()) {
      return null;
    }
    Index index = written.get(0);
    if (written.size() > 1 || !index.isGuarded()) {
      throw notAnchored(index, "was not made by this store");
    }
    return index;
  }

  private Head read(TpmConnection connection, TpmSession session, Index index, int flags)
      throws IOException, TpmRefusal, PsaException {
    Wire range = new Wire().u16(Math.min(index.size(), LENGTH)).u16(0);
    try {
      return decode(
          index,
          Wire.takeSized(send(connection, session, TpmCommand.NV_READ, index, flags, range)));
    } catch (TpmRefusal e) {
      if (e.is(TpmRefusal.BAD_AUTH)) {
        throw notAnchored(index, "was not made by this store");
      }
      throw e;
    }
  }

  private void write(
      TpmConnection connection, TpmSession session, Index index, int flags, Head head)
      throws IOException, TpmRefusal {
    ByteBuffer record = ByteBuffer.allocate(LENGTH).put(MAGIC).putInt(VERSION);
    byte[] bytes = Encoding.withChecksum(record.put(Encoding.head(head)).array());
    send(connection, session, TpmCommand.NV_WRITE, index, flags, new Wire().sized(bytes).u16(0));
  }

  private ByteBuffer send(
      TpmConnection connection,
      TpmSession session,
      TpmCommand command,
      Index index,
      int flags,
      Wire parameters)
      throws IOException, TpmRefusal {
    try {
      return session
          .send(command, password, flags, parameters, index.handle(), index.handle())
          .parameters();
    } catch (TpmRefusal e) {
      throw indices.judge(connection, index, command, e);
    }
  }

  private Head decode(Index index, byte[] bytes) throws PsaException {
    ByteBuffer in = ByteBuffer.wrap(Arrays.copyOf(bytes, LENGTH));
    boolean isAnchor = Arrays.equals(Encoding.take(in, MAGIC.length), MAGIC);
    if (isAnchor && in.getInt() > VERSION) {
      throw new PsaException(
          StoreFault.NEWER_FORMAT,
          describe(index) + " has a newer format. Upgrade psa4j to use it.");
    }
    if (!isAnchor || index.size() != LENGTH || !Encoding.checksumHolds(in.array())) {
      throw notAnchored(index, "is damaged");
    }
    return Encoding.head(in);
  }

  private PsaException notAnchored(Index index, String finding) {
    return new PsaException(
        StoreFault.NOT_ANCHORED,
        "%s %s, so the store's age cannot be checked. If the store is the latest copy, run 'psa adopt'."
            .formatted(describe(index), finding));
  }

  private String describe(Index index) {
    return "The anchor in NV index 0x%x of %s"
        .formatted(index.handle().value, Text.quote(location()));
  }
}
