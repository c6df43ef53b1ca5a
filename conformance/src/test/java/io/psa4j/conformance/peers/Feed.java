package io.psa4j.conformance.peers;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Random;

/** The ways in which a caller can give a message to a digest, a MAC or a signature. */
enum Feed {
  ONE_SHOT,
  BYTES,
  PIECES,
  HEAP,
  DIRECT,
  READ_ONLY;

  /** The three update methods that those engines have alike. */
  record Sink(One one, Range range, Buffer buffer) {
    interface One {
      void update(byte input) throws GeneralSecurityException;
    }

    interface Range {
      void update(byte[] input, int offset, int length) throws GeneralSecurityException;
    }

    interface Buffer {
      void update(ByteBuffer input) throws GeneralSecurityException;
    }
  }

  void give(byte[] message, Sink sink, Random random) throws GeneralSecurityException {
    switch (this) {
      case ONE_SHOT -> sink.range().update(message, 0, message.length);
      case BYTES -> {
        for (byte next : message) {
          sink.one().update(next);
        }
      }
      case PIECES -> {
        for (int at = 0; at < message.length; ) {
          int count = CipherCalls.piece(random, message.length - at);
          sink.range().update(message, at, count);
          at += count;
        }
      }
      case HEAP -> sink.buffer().update(CipherCalls.sliced(message));
      case DIRECT -> sink.buffer().update(CipherCalls.direct(message));
      case READ_ONLY -> sink.buffer().update(CipherCalls.sliced(message).asReadOnlyBuffer());
    }
  }
}
