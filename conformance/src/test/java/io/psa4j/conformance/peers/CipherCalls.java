package io.psa4j.conformance.peers;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import javax.crypto.Cipher;
import javax.crypto.ShortBufferException;

/** The ways in which a caller can pass one message through a Cipher. */
enum CipherCalls {
  ONE_SHOT {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      return cipher.doFinal(input);
    }
  },
  PIECES {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      ByteArrayOutputStream output = new ByteArrayOutputStream();
      for (int at = 0; at < input.length; ) {
        int count = piece(random, input.length - at);
        output.writeBytes(Objects.requireNonNullElse(cipher.update(input, at, count), new byte[0]));
        at += count;
      }
      output.writeBytes(cipher.doFinal());
      return output.toByteArray();
    }
  },
  OFFSETS {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      byte[] around = Peers.bytes(random, input.length + 10);
      System.arraycopy(input, 0, around, 3, input.length);
      byte[] before = Peers.bytes(random, cipher.getOutputSize(input.length) + 10);
      byte[] output = before.clone();
      int count = cipher.doFinal(around, 3, input.length, output, 5);
      System.arraycopy(output, 5, before, 5, count);
      assertThat(output).as("the bytes around the output").isEqualTo(before);
      return Arrays.copyOfRange(output, 5, 5 + count);
    }
  },
  IN_PLACE {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      int shift = random.nextInt(3);
      byte[] buffer =
          Arrays.copyOf(input, input.length + cipher.getOutputSize(input.length) + shift);
      return Arrays.copyOfRange(
          buffer, shift, shift + cipher.doFinal(buffer, 0, input.length, buffer, shift));
    }
  },
  IN_PLACE_DIRECT {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      ByteBuffer output =
          ByteBuffer.allocateDirect(input.length + cipher.getOutputSize(input.length));
      cipher.doFinal(output.duplicate().put(input).flip(), output);
      return written(output);
    }
  },
  HEAP {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      return buffers(cipher, sliced(input), ByteBuffer::allocate, random);
    }
  },
  DIRECT {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      return buffers(cipher, direct(input), ByteBuffer::allocateDirect, random);
    }
  },
  READ_ONLY {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      return buffers(cipher, sliced(input).asReadOnlyBuffer(), ByteBuffer::allocate, random);
    }
  },
  /** Each call starts with no room at all, and is repeated with more until it succeeds. */
  SHORT_BUFFER {
    @Override
    byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException {
      int split = random.nextInt(input.length + 1);
      ByteArrayOutputStream output = new ByteArrayOutputStream();
      output.writeBytes(retrying(room -> cipher.update(input, 0, split, room, 0)));
      output.writeBytes(
          retrying(room -> cipher.doFinal(input, split, input.length - split, room, 0)));
      return output.toByteArray();
    }
  };

  abstract byte[] run(Cipher cipher, byte[] input, Random random) throws GeneralSecurityException;

  /** Passes associated data in the same manner. */
  void authenticate(Cipher cipher, byte[] data, Random random) {
    int split = random.nextInt(data.length + 1);
    cipher.updateAAD(data, 0, split);
    byte[] rest = Arrays.copyOfRange(data, split, data.length);
    ByteBuffer buffer =
        this == DIRECT
            ? direct(rest)
            : this == READ_ONLY ? sliced(rest).asReadOnlyBuffer() : sliced(rest);
    cipher.updateAAD(buffer);
    assertThat(buffer.hasRemaining()).isFalse();
  }

  private interface Call {
    int into(byte[] room) throws GeneralSecurityException;
  }

  private static byte[] retrying(Call call) throws GeneralSecurityException {
    for (int size = 0; ; size += 1 + size / 3) {
      byte[] room = new byte[size];
      try {
        int count = call.into(room);
        return Arrays.copyOf(room, count);
      } catch (ShortBufferException e) {
        assertThat(size).as("a size that is still refused").isLessThan(10_000);
      }
    }
  }

  private static byte[] buffers(
      Cipher cipher, ByteBuffer input, Function<Integer, ByteBuffer> allocator, Random random)
      throws GeneralSecurityException {
    int end = input.limit();
    ByteBuffer output = allocator.apply(cipher.getOutputSize(end));
    for (int i = 0; i < 3 && input.position() < end; i++) {
      cipher.update(input.limit(input.position() + piece(random, end - input.position())), output);
      assertThat(input.hasRemaining()).isFalse();
    }
    cipher.doFinal(input.limit(end), output);
    assertThat(input.hasRemaining()).isFalse();
    return written(output);
  }

  static int piece(Random random, int left) {
    return random.nextInt(Math.min(left, 40) + 1);
  }

  /** Returns a heap buffer whose array starts before it does. */
  static ByteBuffer sliced(byte[] bytes) {
    return ByteBuffer.allocate(bytes.length + 3).position(3).slice().put(bytes).flip();
  }

  static ByteBuffer direct(byte[] bytes) {
    return ByteBuffer.allocateDirect(bytes.length).put(bytes).flip();
  }

  private static byte[] written(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.flip().remaining()];
    buffer.get(bytes);
    return bytes;
  }
}
