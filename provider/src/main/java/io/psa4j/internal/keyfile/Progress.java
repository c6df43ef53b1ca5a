package io.psa4j.internal.keyfile;

/** Hears how far a step that goes over many keys has come. */
public interface Progress {
  void at(String step, int done, int total);
}
