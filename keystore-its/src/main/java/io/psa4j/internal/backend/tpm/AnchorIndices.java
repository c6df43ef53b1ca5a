package io.psa4j.internal.backend.tpm;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.internal.support.JdkCrypto;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The NV indices that may hold one store's anchor: it finds, defines and removes them.
 *
 * <p>The store's name picks a few handles. Among them, an index is this store's if it has this
 * store's policy, which shows before anything is written and without a password. Every other index
 * is left alone.
 */
final class AnchorIndices {
  /** The range that the TCG's registry of handles leaves to the TPM's owner. */
  private static final int RANGE_START = 0x01800000;

  private static final int RANGE_LENGTH = 0x00400000;
  private static final int CHOICES = 16;

  /** authWrite, writeAll, ownerRead, authRead, policyRead and noDA. */
  private static final int ATTRIBUTES = 0x020e1004;

  private static final int WRITTEN = 0x20000000;

  /** The policy that lets anyone read, and do nothing else. */
  private static final byte[] READING =
      extension(TpmCommand.POLICY_COMMAND_CODE).u32(TpmCommand.NV_READ.code).sha256();

  /** An index as it was found. */
  record Index(TpmHandle handle, int attributes, int size) {
    boolean isWritten() {
      return (attributes & WRITTEN) != 0;
    }

    /** Returns whether it can only ever have been written with its password. */
    boolean isGuarded() {
      return (attributes & ~WRITTEN) == ATTRIBUTES;
    }
  }

  /** A branch of the policy that no session can reach. It makes the policy this store's alone. */
  private final byte[] mark;

  private final byte[] policy;
  private final int first;

  AnchorIndices(String name) {
    this.mark = JdkCrypto.sha256(("psa4j anchor " + name).getBytes(UTF_8));
    this.policy = extension(TpmCommand.POLICY_OR).raw(READING).raw(mark).sha256();
    this.first = RANGE_START + (ByteBuffer.wrap(mark).getInt() & (RANGE_LENGTH - CHOICES));
  }

  private static Wire extension(TpmCommand assertion) {
    return new Wire().raw(new byte[32]).u32(assertion.code);
  }

  /** Returns this store's indices. There is one at most, unless its creation was disturbed. */
  List<Index> find(TpmConnection connection) throws IOException, TpmRefusal {
    List<Index> found = new ArrayList<>();
    for (int handle : connection.inUse(first, CHOICES)) {
      byte[] publicArea;
      try {
        publicArea =
            Wire.takeSized(
                connection
                    .send(TpmCommand.NV_READ_PUBLIC, new Wire(), TpmHandle.of(handle))
                    .parameters());
      } catch (TpmRefusal e) {
        throw e.is(TpmRefusal.HANDLE) ? TpmRefusal.overtaken(TpmCommand.NV_READ_PUBLIC) : e;
      }
      ByteBuffer in = ByteBuffer.wrap(publicArea);
      boolean fits = in.getInt() == handle && in.getShort() == Wire.ALG_SHA256;
      if (fits) {
        int attributes = in.getInt();
        if (Arrays.equals(Wire.takeSized(in), policy)) {
          int size = Short.toUnsignedInt(in.getShort());
          found.add(new Index(TpmHandle.of(handle, publicArea), attributes, size));
        }
      }
    }
    return found;
  }

  /** Returns what to make of a refusal: nothing but a race, if the index has changed since. */
  TpmRefusal judge(TpmConnection connection, Index index, TpmCommand command, TpmRefusal refusal)
      throws IOException, TpmRefusal {
    return refusal.isPassing()
            || find(connection).stream()
                .anyMatch(now -> Arrays.equals(now.handle().name, index.handle().name))
        ? refusal
        : TpmRefusal.overtaken(command);
  }

  /** Takes a policy session through the policy, after which it may read once. */
  void permitReading(TpmConnection connection, TpmSession session) throws IOException, TpmRefusal {
    Wire command = new Wire().u32(TpmCommand.NV_READ.code);
    connection.send(TpmCommand.POLICY_COMMAND_CODE, command, session.handle);
    Wire branches = new Wire().u32(2).sized(READING).sized(mark);
    connection.send(TpmCommand.POLICY_OR, branches, session.handle);
  }

  /** Defines an index, unless another process has just defined one. */
  void define(TpmConnection connection, byte[] password, int size) throws IOException, TpmRefusal {
    TpmCommand command = TpmCommand.NV_DEFINE_SPACE;
    try (TpmSession session = TpmSession.salted(connection)) {
      Wire area = new Wire().u32(connection.firstFree(first, CHOICES, command));
      area.u16(Wire.ALG_SHA256).u32(ATTRIBUTES).sized(policy).u16(size);
      // Asked again after choosing the handle, so that processes which race choose the same one.
      if (find(connection).isEmpty()) {
        Tpm.asOwner(session, command, password, new Wire().sized(area.bytes()), TpmHandle.OWNER);
      }
    } catch (TpmRefusal e) {
      throw e.is(TpmRefusal.NV_DEFINED) ? TpmRefusal.overtaken(command) : e;
    }
  }

  /** Removes an index, if it is still as it was found. */
  void remove(TpmConnection connection, Index index) throws IOException, TpmRefusal {
    TpmCommand command = TpmCommand.NV_UNDEFINE_SPACE;
    try (TpmSession session = TpmSession.salted(connection)) {
      Tpm.asOwner(session, command, Wire.EMPTY, new Wire(), TpmHandle.OWNER, index.handle());
    } catch (TpmRefusal e) {
      throw judge(connection, index, command, e);
    }
  }
}
