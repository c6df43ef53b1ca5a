package io.psa4j.internal.jca.cipher;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.support.Secrets;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The course that TLS and most programs take with GCM and ChaCha20-Poly1305: init with a new nonce,
 * associated data, and one doFinal. Every provider answers that alike, so a faster driver may. This
 * notes just enough for another engine to take over at any point, with its memory of nonces.
 */
final class AeadShortcut {
  private static final int NONCE_LENGTH = 12;
  private static final int TAG_LENGTH = 16;
  private static final int MAX_ASSOCIATED = 4 << 10;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Init(int mode, Key key, AlgorithmParameterSpec spec, byte[] nonce) {}

  /**
   * The forms of doFinal. What the JDK's engines take afterwards depends on the form, the kinds of
   * its buffers and its outcome.
   */
  enum Ending {
    NEW_ARRAY,
    GIVEN_ARRAY,
    BUFFERS
  }

  private final boolean gcm;
  private final ByteArrayOutputStream associated = new ByteArrayOutputStream();
  private @Nullable Init lastEncryption;
  private @Nullable Init latest;
  private boolean isOpen;
  private Ending ending = Ending.NEW_ARRAY;
  private boolean inputHasArray;
  private boolean outputHasArray;
  private int inputLength;
  private boolean hasSucceeded;

  private AeadShortcut(boolean gcm) {
    this.gcm = gcm;
  }

  /** Returns null for any other cipher. */
  static @Nullable AeadShortcut of(String name) {
    return name.equals("AES/GCM/NoPadding") || name.equals("ChaCha20-Poly1305")
        ? new AeadShortcut(name.startsWith("AES"))
        : null;
  }

  /** Starts {@code own}, unless this init is off the course. */
  boolean starts(
      PsaCipher own, int mode, @Nullable Key key, @Nullable AlgorithmParameterSpec spec) {
    boolean usual =
        gcm
            ? spec instanceof GCMParameterSpec stated && stated.getTLen() == 8 * TAG_LENGTH
            : spec instanceof IvParameterSpec;
    byte[] nonce = usual ? CipherParameters.iv(spec) : null;
    if (spec == null
        || nonce == null
        || nonce.length != NONCE_LENGTH

        // They are read again for a replay, and a subclass may have changed by then.
        || key == null
        || key.getClass() != SecretKeySpec.class
        || spec.getClass() != (gcm ? GCMParameterSpec.class : IvParameterSpec.class)
        || (mode != Cipher.ENCRYPT_MODE && mode != Cipher.DECRYPT_MODE)
        || (latest != null && Arrays.equals(nonce, latest.nonce()))
        || (lastEncryption != null && Arrays.equals(nonce, lastEncryption.nonce()))
        || !own.startsItself(mode, key, spec)) {
      return false;
    }
    latest = new Init(mode, key, spec, nonce);
    if (mode == Cipher.ENCRYPT_MODE) {
      lastEncryption = latest;
    }
    associated.reset();
    isOpen = true;
    hasSucceeded = false;
    return true;
  }

  boolean isOpen() {
    return isOpen;
  }

  /** Notes associated data, unless that is off the course. */
  boolean authenticates(byte[] input, int offset, int length) {
    if (!isOpen || length > MAX_ASSOCIATED - associated.size()) {
      return false;
    }
    associated.write(input, offset, length);
    return true;
  }

  /** Returns whether a whole message of some length is on the course. */
  boolean takes(int length) {
    return isOpen && (length >= TAG_LENGTH || requireNonNull(latest).mode() == Cipher.ENCRYPT_MODE);
  }

  /**
   * Notes the end of the message, unless its length or the room for its output is off the course.
   */
  boolean finishes(Ending how, int length, int room) {
    if (!takes(length)
        || room
            < (long) length
                + (requireNonNull(latest).mode() == Cipher.ENCRYPT_MODE
                    ? TAG_LENGTH
                    : -TAG_LENGTH)) {
      return false;
    }
    isOpen = false;
    ending = how;
    inputLength = length;
    return true;
  }

  boolean finishes(ByteBuffer input, ByteBuffer output) {
    if (!finishes(Ending.BUFFERS, input.remaining(), output.remaining())) {
      return false;
    }
    inputHasArray = input.hasArray();
    outputHasArray = output.hasArray();
    return true;
  }

  private static ByteBuffer buffer(byte[] content, boolean hasArray) {
    return hasArray
        ? ByteBuffer.wrap(content)
        : ByteBuffer.allocateDirect(content.length).put(content).flip();
  }

  void succeeded() {
    hasSucceeded = true;
  }

  /** Brings a new engine to the same point. Nothing that it computes is used. */
  void replay(Cipher other) throws GeneralSecurityException {
    if (latest == null) {
      return;
    }
    if (lastEncryption != null && !Arrays.equals(lastEncryption.nonce(), latest.nonce())) {
      other.init(lastEncryption.mode(), lastEncryption.key(), lastEncryption.spec());
    }
    other.init(latest.mode(), latest.key(), latest.spec());
    if (isOpen) {
      other.updateAAD(associated.toByteArray());
      return;
    }
    byte[] input = new byte[inputLength];
    if (hasSucceeded && latest.mode() == Cipher.DECRYPT_MODE) {
      Cipher sender = Cipher.getInstance(other.getAlgorithm(), other.getProvider());
      sender.init(Cipher.ENCRYPT_MODE, latest.key(), latest.spec());
      input = sender.doFinal(input, 0, inputLength - TAG_LENGTH);
    }
    byte[] output = new byte[inputLength + TAG_LENGTH];
    try {
      switch (ending) {
        case NEW_ARRAY -> Secrets.wipe(other.doFinal(input));
        case GIVEN_ARRAY -> other.doFinal(input, 0, input.length, output);
        case BUFFERS -> {
          ByteBuffer into = buffer(output, outputHasArray);
          other.doFinal(buffer(input, inputHasArray), into);
          into.clear().put(new byte[output.length]);
        }
      }
    } catch (AEADBadTagException e) {
      // The program's message failed too.
    } finally {
      Secrets.wipe(input);
      Secrets.wipe(output);
    }
  }
}
