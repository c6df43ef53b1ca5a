package io.psa4j.conformance.bench.task;

/** A contender lacks a row, or its library does not load. Any other exception is a failure. */
public final class Absent extends Exception {
  private static final long serialVersionUID = 1L;

  Absent(String why) {
    super(why);
  }
}
