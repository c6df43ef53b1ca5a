package io.psa4j.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A file's bytes as programs see them and as the platter has them. No array is ever changed. */
final class SimulatedFile {
  /** A write or, without bytes, a truncation. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Change(int position, byte[] bytes) {
    byte[] applyTo(byte[] file) {
      if (bytes == null) {
        return Arrays.copyOf(file, position);
      }
      byte[] result = Arrays.copyOf(file, Math.max(file.length, position + bytes.length));
      System.arraycopy(bytes, 0, result, position, bytes.length);
      return result;
    }

    /** Applies all, none or part. What is missing holds the old bytes or noise. */
    byte[] interrupt(byte[] file, Random random) {
      int fate = random.nextInt(7);
      if (fate == 0) {
        return file;
      }
      byte[] result = applyTo(file);
      if (fate == 1 || bytes == null || bytes.length == 0) {
        return result;
      }
      int end = position + bytes.length;
      int at = position + random.nextInt(bytes.length);
      if (fate == 2) {
        result = Arrays.copyOf(result, Math.max(file.length, at));
      }
      int from = fate == 3 ? position : at;
      int to = fate == 3 ? at : fate <= 4 ? end : Math.min(end, at + 1 + random.nextInt(24));
      boolean noise = random.nextBoolean();
      for (int i = from; i < Math.min(to, result.length); i++) {
        result[i] = noise ? (byte) random.nextInt() : i < file.length ? file[i] : 0;
      }
      return result;
    }
  }

  private byte[] visible;
  private byte[] durable;
  private final List<Change> unsynced = new ArrayList<>();

  SimulatedFile(byte[] bytes) {
    visible = bytes;
    durable = bytes;
  }

  byte[] bytes() {
    return visible;
  }

  void write(int position, byte[] bytes) {
    Change change = new Change(position, bytes);
    visible = change.applyTo(visible);
    unsynced.add(change);
  }

  void truncate(int size) {
    write(size, null);
  }

  void sync() {
    unsynced.forEach(change -> durable = change.applyTo(durable));
    unsynced.clear();
  }

  /** As on Linux, what a failed sync did not write stays visible, and no later sync writes it. */
  void failSync(Random random) {
    durable = afterPowerCut(random).durable;
    unsynced.clear();
  }

  SimulatedFile copy() {
    SimulatedFile copy = new SimulatedFile(durable);
    copy.visible = visible;
    copy.unsynced.addAll(unsynced);
    return copy;
  }

  SimulatedFile afterPowerCut(Random random) {
    List<Change> changes = new ArrayList<>(unsynced);
    Collections.shuffle(changes, random);
    byte[] bytes = durable;
    for (Change change : changes) {
      bytes = change.interrupt(bytes, random);
    }
    return new SimulatedFile(bytes);
  }
}
