package io.psa4j;

import java.util.EnumSet;
import java.util.Set;

/** The security lifecycle of a store, with the states and transitions of RFC 9783. */
public enum Lifecycle {
  /** Before provisioning. Write-once objects can still be changed. */
  ASSEMBLY_AND_TEST(0x1000),
  /** Secrets are being put in. Write-once objects can still be changed. */
  PSA_ROT_PROVISIONING(0x2000),
  /** In service. */
  SECURED(0x3000),
  /** The application is being debugged. */
  NON_PSA_ROT_DEBUG(0x4000),
  /** The root of trust is being debugged. Stored keys and objects are out of reach meanwhile. */
  RECOVERABLE_PSA_ROT_DEBUG(0x5000),
  /** Out of service for good. Every key and object is erased. */
  DECOMMISSIONED(0x6000);

  private final int code;

  Lifecycle(int code) {
    this.code = code;
  }

  /** Returns the {@code PSA_LIFECYCLE_*} value. */
  public int code() {
    return code;
  }

  /** Returns the states to which a store in this state may move. */
  public Set<Lifecycle> successors() {
    return switch (this) {
      case ASSEMBLY_AND_TEST -> EnumSet.of(PSA_ROT_PROVISIONING);
      case PSA_ROT_PROVISIONING -> EnumSet.of(SECURED);
      case SECURED -> EnumSet.of(NON_PSA_ROT_DEBUG, RECOVERABLE_PSA_ROT_DEBUG, DECOMMISSIONED);
      case NON_PSA_ROT_DEBUG, RECOVERABLE_PSA_ROT_DEBUG -> EnumSet.of(SECURED, DECOMMISSIONED);
      case DECOMMISSIONED -> EnumSet.noneOf(Lifecycle.class);
    };
  }
}
