package io.psa4j.attestation;

import static java.util.Objects.requireNonNull;

import java.util.Optional;

/**
 * One reason not to accept a token.
 *
 * @param claim the claim that it concerns, if it concerns one
 * @param profile the profile whose rules were applied; none if the token is malformed
 * @param message for people. Text from the token is escaped in it
 */
public record Finding(Kind kind, Optional<Claim> claim, Optional<Profile> profile, String message) {
  /** What is wrong. Later releases may add values. */
  public enum Kind {
    /** It is not a tagged COSE_Sign1 or COSE_Mac0 around a map of claims, or is past the limits. */
    MALFORMED_TOKEN,
    /** A claim is missing or breaks its profile's rules. */
    INVALID_CLAIM,
    /** No key is known for the instance id. */
    UNKNOWN_KEY,
    /** The protected header names no algorithm that a token may use with this key. */
    WRONG_ALGORITHM,
    /** The signature or tag is not this key's. */
    BAD_SIGNATURE,
    /** The token does not answer the challenge. */
    WRONG_NONCE,
    /** The device is in a state that is not accepted. */
    UNACCEPTABLE_LIFECYCLE,
    /** A component is not among the reference values. */
    UNKNOWN_MEASUREMENT,
    /** A component would be accepted, but for its signer. */
    UNKNOWN_SIGNER
  }

  /** Checks that nothing is null. */
  public Finding {
    requireNonNull(kind);
    requireNonNull(claim);
    requireNonNull(profile);
    requireNonNull(message);
  }
}
