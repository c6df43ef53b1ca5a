package io.psa4j.conformance.vectors;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.util.Arrays;
import java.util.HexFormat;

/** Assertions. A status is a {@code psa_status_t}, as in the data. */
public final class Checks {
  public static final int SUCCESS = 0;

  /** A call whose status is of interest. */
  public interface Action {
    void run() throws PsaException;
  }

  /** A call whose result is of interest too. */
  public interface Call<T> {
    T run() throws PsaException;
  }

  /** The product and the data disagree, or the data makes no sense. */
  public static final class Mismatch extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Mismatch(String message) {
      super(message);
    }
  }

  private Checks() {}

  public static void check(boolean holds, String expectation) {
    if (!holds) {
      throw new Mismatch("expected " + expectation);
    }
  }

  public static void same(byte[] expected, byte[] actual) {
    int at = Arrays.mismatch(expected, actual);
    if (at >= 0) {
      throw new Mismatch(
          "from byte %s, expected %s, got %s"
              .formatted(at, excerpt(expected, at), excerpt(actual, at)));
    }
  }

  public static void same(long expected, long actual) {
    if (expected != actual) {
      throw new Mismatch("expected " + expected + ", got " + actual);
    }
  }

  public static void same(Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new Mismatch("expected " + expected + ", got " + actual);
    }
  }

  public static void atMost(long limit, long actual) {
    check(actual <= limit, "at most " + limit + ", got " + actual);
  }

  public static int statusOf(Action action) {
    try {
      action.run();
      return SUCCESS;
    } catch (PsaException e) {
      return e.status().code();
    }
  }

  static String statusName(int status) {
    return Arrays.stream(Status.values())
        .filter(known -> known.code() == status)
        .map(Status::name)
        .findFirst()
        .orElse(status == SUCCESS ? "SUCCESS" : "status " + status);
  }

  private static String excerpt(byte[] bytes, int from) {
    int to = Math.min(bytes.length, from + 16);
    return from == to
        ? "the end"
        : HexFormat.of().formatHex(bytes, from, to) + (to < bytes.length ? "..." : "");
  }
}
