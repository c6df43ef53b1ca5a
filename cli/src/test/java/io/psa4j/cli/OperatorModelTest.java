package io.psa4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.testing.Warnings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * No sequence of ordinary actions loses a key. {@code -Poutside -Dmodel.sequences=N} draws more of
 * them, and {@code -Dmodel.firstSeed=N} others.
 */
class OperatorModelTest {
  private static final int SEQUENCES = Integer.getInteger("model.sequences", 2_000);
  private static final int QUICK_SEQUENCES = 400;
  private static final int FIRST_SEED = Integer.getInteger("model.firstSeed", 0);
  private static final int STEPS = Integer.getInteger("model.steps", 7);

  @TempDir Path temp;

  /** Returns the story of each sequence that fails. */
  private static List<String> failures(Computer.Setup setup, int from, int to) {
    return IntStream.range(FIRST_SEED + from, FIRST_SEED + to)
        .parallel()
        .mapToObj(seed -> failure(setup, seed))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<String> failure(Computer.Setup setup, int seed) {
    Operator operator = new Operator(setup, seed);
    try (Warnings expected = new Warnings()) {
      for (int step = 0; step < STEPS; step++) {
        operator.step();
      }
      return Optional.empty();
    } catch (Exception | AssertionError e) {
      return Optional.of("seed " + seed + "\n" + String.join("\n", operator.story) + "\n" + e);
    }
  }

  @Test
  void everyAcknowledgedKeyStaysWithinReach() throws IOException {
    assertNoFailure(0, QUICK_SEQUENCES);
  }

  @Test
  @Tag("outside")
  void everyAcknowledgedKeyStaysWithinReachInTheOtherSequences() throws IOException {
    assertNoFailure(QUICK_SEQUENCES, SEQUENCES);
  }

  private void assertNoFailure(int from, int to) throws IOException {
    List<String> failures = failures(Computer.Setup.in(temp), from, to);
    assertThat(failures.stream().sorted(Comparator.comparing(String::length)).limit(2))
        .as("the shortest of %s failures", failures.size())
        .isEmpty();
  }

  @Test
  void withoutRetentionTheModelFindsLostKeys() throws IOException {
    assertThat(failures(Computer.Setup.in(temp, "psa.retention=0"), 0, 40))
        .anyMatch(story -> story.contains("lost keys") && story.contains(".psa"))
        .anyMatch(story -> story.contains("lost keys") && !story.contains(".psa"));
  }
}
