package io.psa4j.attestation;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a {@link TokenVerifier} made of a token. */
public final class Appraisal {
  private final @Nullable ClaimSet claims;
  private final List<Finding> findings;

  Appraisal(@Nullable ClaimSet claims, List<Finding> findings) {
    this.claims = claims;
    this.findings = List.copyOf(findings);
  }

  /** Returns whether there is no finding. */
  public boolean isAccepted() {
    return findings.isEmpty();
  }

  /** Returns every reason not to accept the token. */
  public List<Finding> findings() {
    return findings;
  }

  /** Returns the claims if the token is accepted, and only then. */
  public Optional<VerifiedClaims> claims() {
    return Optional.ofNullable(claims).filter(unused -> isAccepted()).map(VerifiedClaims::new);
  }

  /** Returns what the token says, accepted or not, unless it is malformed. */
  public Optional<UnverifiedClaims> unverifiedClaims() {
    return Optional.ofNullable(claims).map(UnverifiedClaims::new);
  }

  @Override
  public String toString() {
    return isAccepted()
        ? "accepted"
        : findings.stream().map(Finding::message).collect(Collectors.joining(" ", "refused: ", ""));
  }
}
