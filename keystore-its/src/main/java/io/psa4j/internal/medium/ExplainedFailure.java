package io.psa4j.internal.medium;

import io.psa4j.PsaException;
import java.io.IOException;

/** A medium's failure that already has its message for the user. */
public final class ExplainedFailure extends IOException {
  private static final long serialVersionUID = 1L;

  private final PsaException explanation;

  public ExplainedFailure(PsaException explanation) {
    super(explanation.getMessage(), explanation);
    this.explanation = explanation;
  }

  public PsaException explanation() {
    return explanation;
  }
}
