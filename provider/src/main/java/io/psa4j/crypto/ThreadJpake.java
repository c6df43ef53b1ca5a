package io.psa4j.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.psa4j.PsaException;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.internal.support.Encoding;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.PsaKey;
import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Thread's EC J-PAKE, with each round as the message that TLS carries. It matches Mbed TLS byte for
 * byte. DTLS itself is the caller's to bring.
 *
 * <p>Write and read round one, in either order, then round two, and take the shared key. From that,
 * {@code TLS12_ECJPAKE_TO_PMS} derives the premaster secret. Failures are as in {@link
 * PakeOperation}, and so are the forms that run in slices.
 */
public final class ThreadJpake implements AutoCloseable {
  /** What the server's second round starts with: a named curve, secp256r1. */
  private static final byte[] CURVE = {3, 0, 23};

  private final PakeOperation operation;
  private final boolean server;
  private int written;
  private int read;

  ThreadJpake(PakeOperation operation, PakeRole role) throws PsaException {
    this.operation = operation;
    this.server = role == PakeRole.SERVER;
    if (!server && role != PakeRole.CLIENT) {
      operation.close();
      throw Checks.invalid("Thread's J-PAKE needs the role CLIENT or SERVER.");
    }
    operation.setUser((server ? "server" : "client").getBytes(US_ASCII));
    operation.setPeer((server ? "client" : "server").getBytes(US_ASCII));
  }

  /** Returns this party's next message: round one, and then round two. */
  public byte[] writeRound() throws PsaException {
    return startWriteRound().finish();
  }

  /** Takes the peer's next message: round one, and then round two. */
  public void readRound(byte[] message) throws PsaException {
    startReadRound(message).finish();
  }

  /**
   * Returns the shared secret, which is not confirmed, as a key that permits only {@code DERIVE}.
   */
  public PsaKey sharedKey(KeyAttributes attributes) throws PsaException {
    return operation.sharedKey(attributes);
  }

  /** Does as {@link #writeRound}, in slices. */
  public InterruptibleOperation<byte[]> startWriteRound() throws PsaException {
    boolean second = written++ > 0;
    return operation.start(
        false,
        plan -> {
          List<Plan.Later<byte[]>> fields = new ArrayList<>();
          for (PakeStep step : steps(second)) {
            fields.add(operation.plannedOutput(plan, step));
          }
          return () -> {
            ByteArrayOutputStream message = new ByteArrayOutputStream();
            message.writeBytes(second && server ? CURVE : new byte[0]);
            fields.forEach(field -> write(message, field.get()));
            return message.toByteArray();
          };
        });
  }

  /** A point starts with 4, so only a proof has leading zeros to drop, as Mbed TLS does. */
  private static void write(ByteArrayOutputStream message, byte[] field) {
    int start = 0;
    while (start < field.length - 1 && field[start] == 0) {
      start++;
    }
    message.write(field.length - start);
    message.write(field, start, field.length - start);
  }

  /** Does as {@link #readRound}, in slices. The result is always true. */
  public InterruptibleOperation<Boolean> startReadRound(byte[] message) throws PsaException {
    boolean second = read++ > 0;
    return operation.start(
        false,
        plan -> {
          operation.require(
              read == 1 || (read == 2 && written > 0), "no round is due from the peer");
          ByteBuffer in = ByteBuffer.wrap(message);
          try {
            if (second && !server && !Arrays.equals(Encoding.take(in, CURVE.length), CURVE)) {
              throw Checks.invalid("The server names another curve than P-256. End the exchange.");
            }
            for (PakeStep step : steps(second)) {
              operation.plannedInput(plan, step, Encoding.take(in, Byte.toUnsignedInt(in.get())));
            }
          } catch (BufferUnderflowException e) {
            throw Checks.invalid("The peer's message is cut short. End the exchange.");
          }
          if (in.hasRemaining()) {
            throw Checks.invalid("The peer's message has bytes after its end. End the exchange.");
          }
          return () -> true;
        });
  }

  /** Does as {@link #sharedKey}, in slices. */
  public InterruptibleOperation<PsaKey> startSharedKey(KeyAttributes attributes)
      throws PsaException {
    return operation.startSharedKey(attributes);
  }

  private static List<PakeStep> steps(boolean second) {
    return Collections.nCopies(second ? 1 : 2, Jpake.STEPS).stream().flatMap(List::stream).toList();
  }

  /** Ends the exchange, and wipes its state. */
  @Override
  public void close() {
    operation.close();
  }
}
