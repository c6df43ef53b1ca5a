package io.psa4j.internal.medium;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.text.Text;
import java.io.IOException;

/** Words a failure of the file system for the user. */
public final class IoFailures {
  private IoFailures() {}

  /** Reports a failed file operation on a place, such as "the anchor at '/x'". */
  public static PsaException explain(String place, IOException e) {
    if (e instanceof RefusedFileOperation refusal) {
      return new PsaException(
          Status.STORAGE_FAILURE,
          "Cannot use %s (%s). %s."
              .formatted(
                  place, Text.printable(refusal.problem()), Text.printable(refusal.nextStep())),
          e);
    }
    String reason = Text.describe(e);
    boolean full = e instanceof NoSpaceException;
    return new PsaException(
        full ? Status.INSUFFICIENT_STORAGE : Status.STORAGE_FAILURE,
        "Cannot use %s (%s). %s, then try again."
            .formatted(
                place,
                reason,
                full ? "Free some disk space" : "Check the path and its permissions"),
        e);
  }
}
