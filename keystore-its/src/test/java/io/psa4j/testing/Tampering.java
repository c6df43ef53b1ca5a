package io.psa4j.testing;

import static io.psa4j.testing.Bytes.flip;
import static io.psa4j.testing.Refusals.wordsFor;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;

/** A stocked machine whose files are changed while nobody writes. */
public abstract class Tampering<M extends Machine> {
  protected static final String UNHARMED = "unharmed";

  protected M machine;

  private Map<Long, String> contents;

  @BeforeEach
  void stock() throws Exception {
    machine = stocked();
    contents = machine.contents();
  }

  /** Returns the fault that a changed file causes, having checked the message and the files. */
  protected final String outcome(Path file, byte[] bytes) {
    Machine changed = machine.copy();
    changed.disk().put(file, bytes);
    try {
      assertThat(changed.contents()).isEqualTo(contents);
      return UNHARMED;
    } catch (PsaException e) {
      assertThat(e).hasMessageContaining(wordsFor(e.fault().orElseThrow()));
      assertThat(changed.disk().changes()).isZero();
      return e.fault().orElseThrow().name();
    }
  }

  protected final Map<String, Integer> changeEveryByte(Path file) {
    byte[] bytes = machine.disk().bytes(file);
    Map<String, Integer> outcomes = new TreeMap<>();
    for (int at = 0; at < bytes.length; at++) {
      outcomes.merge(outcome(file, flip(bytes, at)), 1, Integer::sum);
    }
    return outcomes;
  }

  protected abstract M stocked() throws PsaException;
}
