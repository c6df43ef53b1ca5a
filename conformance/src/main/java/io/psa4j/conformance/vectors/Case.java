package io.psa4j.conformance.vectors;

/** One case of a file, under the name by which a reader finds it there. */
public record Case(String name, Body body) {
  /** Returns if the case passes. */
  public interface Body {
    void run(Trial trial) throws Exception;
  }
}
