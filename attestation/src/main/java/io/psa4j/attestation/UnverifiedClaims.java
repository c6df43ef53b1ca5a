package io.psa4j.attestation;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.cose.CoseMessage;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What a token says, which anyone could have written. It is for display and diagnosis: decide on
 * {@link VerifiedClaims}. A claim that is missing, or that breaks its profile's rules, is empty.
 */
public final class UnverifiedClaims {
  private final ClaimSet claims;

  UnverifiedClaims(ClaimSet claims) {
    this.claims = claims;
  }

  /**
   * Reads a binary token without checking its signature.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if it is malformed
   */
  public static UnverifiedClaims parse(byte[] token) throws PsaException {
    return new UnverifiedClaims(ClaimSet.parse(CoseMessage.parse(token).payload()));
  }

  /** Returns the profile that it names, or else the one whose labels it uses. */
  public Profile profile() {
    return claims.profile;
  }

  /** Returns a finding for each claim that breaks that profile's rules. */
  public List<Finding> invalidClaims() {
    return List.copyOf(claims.findings);
  }

  /** See {@link VerifiedClaims#nonce}. */
  public Optional<Bytes> nonce() {
    return claims.bytes(Claim.NONCE);
  }

  /** See {@link VerifiedClaims#instanceId}. */
  public Optional<Bytes> instanceId() {
    return claims.bytes(Claim.INSTANCE_ID);
  }

  /** See {@link VerifiedClaims#implementationId}. */
  public Optional<Bytes> implementationId() {
    return claims.bytes(Claim.IMPLEMENTATION_ID);
  }

  /** See {@link VerifiedClaims#clientId}. */
  public OptionalInt clientId() {
    return claims.number(Claim.CLIENT_ID);
  }

  /** Returns the major state. It is empty for "unknown" too. */
  public Optional<Lifecycle> lifecycle() {
    return claims.lifecycle();
  }

  /** See {@link VerifiedClaims#lifecycleCode}. */
  public OptionalInt lifecycleCode() {
    return claims.number(Claim.LIFECYCLE);
  }

  /** See {@link VerifiedClaims#bootSeed}. */
  public Optional<Bytes> bootSeed() {
    return claims.bytes(Claim.BOOT_SEED);
  }

  /** See {@link VerifiedClaims#certificationReference}. */
  public Optional<String> certificationReference() {
    return claims.text(Claim.CERTIFICATION_REFERENCE);
  }

  /**
   * See {@link VerifiedClaims#verificationService}. Never contact an address only for being here.
   */
  public Optional<String> verificationService() {
    return claims.text(Claim.VERIFICATION_SERVICE);
  }

  /** See {@link VerifiedClaims#softwareComponents}. */
  public List<SoftwareComponent> softwareComponents() {
    return claims.components();
  }

  /** See {@link VerifiedClaims#otherClaims}. */
  public Map<Object, Object> otherClaims() {
    return claims.others;
  }

  /** See {@link VerifiedClaims#otherClaim}. */
  public Optional<Object> otherClaim(long label) {
    return Optional.ofNullable(claims.others.get(label));
  }
}
