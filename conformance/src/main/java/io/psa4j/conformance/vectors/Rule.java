package io.psa4j.conformance.vectors;

/** Every reason for which a case is skipped, or passes with another result than the data's. */
public enum Rule {
  MBED_INTERNALS("tests Mbed TLS's own functions, file formats or key slots"),
  MBED_DRIVER("needs Mbed TLS's test driver"),
  OTHER_BUILD("is for a build that lacks what psa4j has, or has other options"),
  UNSUPPORTED("needs an algorithm or a curve that psa4j lists as not supported"),
  NOT_IN_PSA("needs a function that the PSA API does not have"),
  NOT_IN_JAVA("is about a value or a call that the Java API does not have"),
  NO_BUFFERS(
      "results are returned arrays, so the result must be longer than the buffer that C finds too"
          + " small"),
  EITHER_REFUSAL("the specification allows both INVALID_ARGUMENT and NOT_SUPPORTED"),
  MBED_LIMIT("Mbed TLS refuses what the specification allows, and psa4j does it"),
  LENGTHS_FIRST(
      "the specification wants an AEAD's lengths before its nonce, where Mbed TLS takes either"
          + " order"),
  MALFORMED_POINT(
      "the specification gives INVALID_ARGUMENT for a PAKE message that is not a point"),
  STORAGE_API(
      "the Secure Storage API refuses unknown flags and the uid 0, and cuts a read short at the"
          + " object's end"),
  READ_ONLY_KEY(
      "read-only keys are created during provisioning, and later that is NOT_PERMITTED, as the"
          + " specification allows"),
  DESTROYED_KEY("an operation fails once its key is destroyed, as the specification says"),
  EARLY_REFUSAL(
      "psa4j checks a setup or the framing of a message at once, and Mbed TLS only later"),
  WEIERSTRASS_ONLY("psa4j slices work on Weierstrass curves only, and refuses other curves");

  private final String reason;

  Rule(String reason) {
    this.reason = reason;
  }

  String reason() {
    return reason;
  }

  /** Returns what to throw to skip the case. */
  public Skip skip() {
    return new Skip(this);
  }

  /** Ends a case that cannot be run. */
  public static final class Skip extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final Rule rule;

    private Skip(Rule rule) {
      super(rule.reason);
      this.rule = rule;
    }
  }
}
