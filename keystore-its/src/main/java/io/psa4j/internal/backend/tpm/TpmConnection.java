package io.psa4j.internal.backend.tpm;

import io.psa4j.internal.support.Encoding;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Frames commands for a TPM, and remembers what they load so that just that can be flushed. */
final class TpmConnection {
  private static final int NO_SESSIONS = 0x8001;
  private static final int SESSIONS = 0x8002;
  private static final int PASSWORD_SESSION = 0x40000009;
  private static final int CAPABILITY_HANDLES = 1;
  private static final int CAPABILITY_PROPERTIES = 6;
  private static final int PROPERTY_STARTUP_CLEAR = 0x201;
  private static final int OWNER_HIERARCHY_ENABLED = 1 << 1;

  /**
   * A successful response.
   *
   * @param handle what the command loaded, if it loads anything
   * @param session the session's part, which is empty if the command had none
   */
  record Response(int handle, ByteBuffer parameters, ByteBuffer session) {}

  private final TpmPipe pipe;
  private final List<Integer> loaded = new ArrayList<>();

  TpmConnection(TpmPipe pipe) {
    this.pipe = pipe;
  }

  /** Sends a command that needs no authorization. */
  Response send(TpmCommand command, Wire parameters, TpmHandle... handles)
      throws IOException, TpmRefusal {
    return send(command, Wire.EMPTY, parameters.bytes(), handles);
  }

  /** Sends a command with a session's part, or with none if that is empty. */
  Response send(TpmCommand command, byte[] session, byte[] parameters, TpmHandle... handles)
      throws IOException, TpmRefusal {
    boolean hasSession = session.length > 0;
    Wire body = new Wire();
    for (TpmHandle handle : handles) {
      body.u32(handle.value);
    }
    if (hasSession) {
      body.u32(session.length).raw(session);
    }
    byte[] bytes = body.raw(parameters).bytes();
    Wire header = new Wire().u16(hasSession ? SESSIONS : NO_SESSIONS);
    header.u32(TpmPipe.HEADER_LENGTH + bytes.length).u32(command.code);

    ByteBuffer in = pipe.exchange(header.raw(bytes).bytes());
    int code = in.position(TpmPipe.HEADER_LENGTH - 4).getInt();
    if (code != 0) {
      throw new TpmRefusal(command, code);
    }
    int handle = 0;
    if (command.loads()) {
      handle = in.getInt();
      loaded.add(handle);
    }
    byte[] results = Encoding.take(in, hasSession ? in.getInt() : in.remaining());
    return new Response(handle, ByteBuffer.wrap(results), in);
  }

  /** Sends a command whose one handle has the empty password. */
  Response sendWithoutPassword(TpmCommand command, Wire parameters, TpmHandle handle)
      throws IOException, TpmRefusal {
    Wire session = new Wire().u32(PASSWORD_SESSION).sized(Wire.EMPTY).u8(0).sized(Wire.EMPTY);
    return send(command, session.bytes(), parameters.bytes(), handle);
  }

  /** Returns the handles in use among a few consecutive ones. */
  List<Integer> inUse(int first, int count) throws IOException, TpmRefusal {
    Wire query = new Wire().u32(CAPABILITY_HANDLES).u32(first).u32(count);
    ByteBuffer in = send(TpmCommand.GET_CAPABILITY, query).parameters();
    // Whether there are more, and the capability again.
    Encoding.take(in, 1 + 4);
    List<Integer> handles = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      int handle = in.getInt();
      if (Integer.compareUnsigned(handle - first, count) < 0) {
        handles.add(handle);
      }
    }
    return handles;
  }

  /** Refuses a TPM whose owner's indices and keys all look absent for now. */
  void requireOwnerHierarchy() throws IOException, TpmRefusal {
    Wire query = new Wire().u32(CAPABILITY_PROPERTIES).u32(PROPERTY_STARTUP_CLEAR).u32(1);
    ByteBuffer in = send(TpmCommand.GET_CAPABILITY, query).parameters();
    Encoding.take(in, 1 + 4);
    if (in.getInt() == 1
        && in.getInt() == PROPERTY_STARTUP_CLEAR
        && (in.getInt() & OWNER_HIERARCHY_ENABLED) == 0) {
      throw new TpmRefusal(TpmCommand.GET_CAPABILITY, TpmRefusal.HIERARCHY);
    }
  }

  /** Returns the first free handle among a few consecutive ones. */
  int firstFree(int first, int count, TpmCommand purpose) throws IOException, TpmRefusal {
    List<Integer> taken = inUse(first, count);
    for (int i = 0; i < count; i++) {
      if (!taken.contains(first + i)) {
        return first + i;
      }
    }
    throw new TpmRefusal(purpose, TpmRefusal.NV_SPACE);
  }

  /** Frees the TPM's room for a handle, if this connection loaded it. */
  void flush(int handle) {
    if (loaded.remove(Integer.valueOf(handle))) {
      try {
        send(TpmCommand.FLUSH_CONTEXT, new Wire().u32(handle));
      } catch (IOException | TpmRefusal e) {
        // The TPM is gone or has been reset. That must not hide the outcome of the work itself.
      }
    }
  }

  void flushAll() {
    List.copyOf(loaded).forEach(this::flush);
  }
}
