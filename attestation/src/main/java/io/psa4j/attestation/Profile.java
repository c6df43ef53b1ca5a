package io.psa4j.attestation;

/** The kinds of PSA token. They differ in their labels and in a few rules. */
public enum Profile {
  /** RFC 9783. */
  RFC_9783("tag:psacertified.org,2023:psa#tfm"),
  /** A draft of it, which gave the boot seed another label. */
  PSA_2_0_0("http://arm.com/psa/2.0.0"),
  /** The oldest, with labels from the private range. */
  PSA_IOT_1("PSA_IOT_PROFILE_1");

  private final String id;

  Profile(String id) {
    this.id = id;
  }

  /** Returns the value of its profile claim. */
  public String id() {
    return id;
  }
}
