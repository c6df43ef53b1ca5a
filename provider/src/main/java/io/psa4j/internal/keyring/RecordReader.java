package io.psa4j.internal.keyring;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.support.Encoding;
import java.nio.ByteBuffer;
import java.time.Instant;

/** Reads what a {@link RecordWriter} wrote. The store has already authenticated it. */
final class RecordReader {
  private final ByteBuffer in;

  RecordReader(byte[] record) throws PsaException {
    in = ByteBuffer.wrap(record);
    if (in.get() != RecordWriter.VERSION) {
      throw new PsaException(
          StoreFault.NEWER_FORMAT,
          "A key or entry in the store has a newer format. Upgrade psa4j to use it.");
    }
  }

  int number() {
    return in.getInt();
  }

  long wideNumber() {
    return in.getLong();
  }

  Instant time() {
    return Instant.ofEpochMilli(wideNumber());
  }

  byte[] bytes() {
    return Encoding.take(in, number());
  }

  String text() {
    return new String(bytes(), UTF_8);
  }
}
