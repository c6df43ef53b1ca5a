package io.psa4j.attestation;

import java.util.Locale;

/** The claims that the profiles define. {@code toString} spells one as in {@code instance-id}. */
public enum Claim {
  PROFILE(265, -75000),
  NONCE(10, -75008),
  INSTANCE_ID(256, -75009),
  IMPLEMENTATION_ID(2396, -75003),
  CLIENT_ID(2394, -75001),
  LIFECYCLE(2395, -75002),
  BOOT_SEED(268, -75004),
  CERTIFICATION_REFERENCE(2398, -75005),
  VERIFICATION_SERVICE(2400, -75010),
  SOFTWARE_COMPONENTS(2399, -75006);

  private static final long DRAFT_BOOT_SEED = 2397;

  private final long label;
  private final long oldLabel;

  Claim(long label, long oldLabel) {
    this.label = label;
    this.oldLabel = oldLabel;
  }

  /** Returns its key in a profile's tokens. */
  public long label(Profile profile) {
    if (profile == Profile.PSA_IOT_1) {
      return oldLabel;
    }
    return this == BOOT_SEED && profile == Profile.PSA_2_0_0 ? DRAFT_BOOT_SEED : label;
  }

  /**
   * Returns whether a profile's tokens must have it. The oldest may say that nothing was measured.
   */
  public boolean isMandatory(Profile profile) {
    return switch (this) {
      case PROFILE -> profile != Profile.PSA_IOT_1;
      case BOOT_SEED -> profile == Profile.PSA_IOT_1;
      case CERTIFICATION_REFERENCE, VERIFICATION_SERVICE -> false;
      default -> true;
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
