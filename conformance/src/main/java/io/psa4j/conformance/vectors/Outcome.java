package io.psa4j.conformance.vectors;

import io.psa4j.PsaException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * How a case ended.
 *
 * @param rules why it was skipped, or the differences with which it passed
 * @param failure what went wrong; empty unless it failed
 */
record Outcome(Verdict verdict, Set<Rule> rules, String failure) {
  enum Verdict {
    PASSED,
    FAILED,
    SKIPPED
  }

  /** The frames that say only that a check failed, and not which. */
  private static final List<String> ASSERTIONS =
      List.of("Checks.java", "Trial.java", "Bytes.java", "Fields.java");

  static Outcome of(Case.Body body, ScratchStore store) {
    Trial trial = new Trial(store);
    try {
      body.run(trial);
      return new Outcome(Verdict.PASSED, trial.accepted(), "");
    } catch (Rule.Skip skip) {
      return new Outcome(Verdict.SKIPPED, Set.of(skip.rule), "");
    } catch (Exception e) {
      return new Outcome(Verdict.FAILED, Set.of(), describe(e));
    }
  }

  private static String describe(Exception failure) {
    String what =
        failure instanceof PsaException refusal
            ? "expected SUCCESS, got " + refusal.status() + " (" + refusal.getMessage() + ")"
            : failure instanceof Checks.Mismatch ? failure.getMessage() : failure.toString();
    return what
        + Arrays.stream(failure.getStackTrace())
            .filter(frame -> frame.getClassName().startsWith(Outcome.class.getPackageName()))
            .filter(frame -> !ASSERTIONS.contains(String.valueOf(frame.getFileName())))
            .findFirst()
            .map(frame -> " [" + frame.getFileName() + ":" + frame.getLineNumber() + "]")
            .orElse("");
  }
}
