package io.psa4j.attestation;

import io.psa4j.Lifecycle;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The claims of a token that a {@link TokenVerifier} has accepted. Text in them is not escaped. */
public final class VerifiedClaims {
  private final ClaimSet claims;

  VerifiedClaims(ClaimSet claims) {
    this.claims = claims;
  }

  /** Returns the kind of token. */
  public Profile profile() {
    return claims.profile;
  }

  /** Returns the challenge that the token answers. */
  public Bytes nonce() {
    return claims.bytes(Claim.NONCE).orElseThrow();
  }

  /** Returns the 33 bytes that name the attestation key, and so the device. */
  public Bytes instanceId() {
    return claims.bytes(Claim.INSTANCE_ID).orElseThrow();
  }

  /** Returns the 32 bytes that name the kind of device. */
  public Bytes implementationId() {
    return claims.bytes(Claim.IMPLEMENTATION_ID).orElseThrow();
  }

  /** Returns who on the device asked for the token. A negative id is outside the secure world. */
  public int clientId() {
    return claims.number(Claim.CLIENT_ID).orElseThrow();
  }

  /** Returns the major state of the security lifecycle. */
  public Lifecycle lifecycle() {
    return claims.lifecycle().orElseThrow();
  }

  /** Returns the lifecycle claim whole, with the device's own minor state in the low byte. */
  public int lifecycleCode() {
    return claims.number(Claim.LIFECYCLE).orElseThrow();
  }

  /** Returns the value that changes each time the device starts. */
  public Optional<Bytes> bootSeed() {
    return claims.bytes(Claim.BOOT_SEED);
  }

  /**
   * Returns the device's PSA Certified number, which the oldest profile calls the hardware version.
   */
  public Optional<String> certificationReference() {
    return claims.text(Claim.CERTIFICATION_REFERENCE);
  }

  /** Returns the device's hint at who can verify its tokens. */
  public Optional<String> verificationService() {
    return claims.text(Claim.VERIFICATION_SERVICE);
  }

  /** Returns what was measured. Only in the oldest profile can that be nothing. */
  public List<SoftwareComponent> softwareComponents() {
    return claims.components();
  }

  /**
   * Returns the claims that the profile does not define, by their labels, which are usually a
   * {@code Long} or a {@code String}. A value is one of those, a {@code Double}, a {@code Boolean},
   * {@link Bytes}, {@link RawCbor}, or an immutable list or map of them.
   */
  public Map<Object, Object> otherClaims() {
    return claims.others;
  }

  /** Returns one of {@link #otherClaims}. */
  public Optional<Object> otherClaim(long label) {
    return Optional.ofNullable(claims.others.get(label));
  }
}
