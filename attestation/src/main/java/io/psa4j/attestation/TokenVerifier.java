package io.psa4j.attestation;

import static java.util.Objects.requireNonNull;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.internal.cose.Cbor;
import io.psa4j.internal.cose.CoseAlgorithm;
import io.psa4j.internal.cose.CoseMessage;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks devices' tokens, in any of the three profiles. It is immutable, and needs no store.
 *
 * <pre>{@code
 * Appraisal appraisal = TokenVerifier.of(VerificationKey.parse(pem)).verify(token, nonce);
 * appraisal.claims().ifPresent(claims -> admit(claims.instanceId()));
 * }</pre>
 *
 * <p>Whatever bytes are given, the answer is an {@link Appraisal} and not an exception.
 */
public final class TokenVerifier {
  /** Finds a device's key. It is asked before anything is known to be true. */
  @FunctionalInterface
  public interface KeyLookup {
    /** Returns the key of the device with an instance id, if there is such a device. */
    Optional<VerificationKey> find(Bytes instanceId);
  }

  private final Function<ClaimSet, Optional<VerificationKey>> keys;
  private final Set<Lifecycle> lifecycles;
  private final @Nullable ReferenceValues references;

  private TokenVerifier(
      Function<ClaimSet, Optional<VerificationKey>> keys,
      Set<Lifecycle> lifecycles,
      @Nullable ReferenceValues references) {
    this.keys = keys;
    this.lifecycles = lifecycles;
    this.references = references;
  }

  private TokenVerifier(Function<ClaimSet, Optional<VerificationKey>> keys) {
    this(keys, EnumSet.of(Lifecycle.SECURED, Lifecycle.NON_PSA_ROT_DEBUG), null);
  }

  /** Returns a verifier for one key, whatever instance id its tokens claim. */
  public static TokenVerifier of(VerificationKey key) {
    Optional<VerificationKey> only = Optional.of(key);
    return new TokenVerifier(claims -> only);
  }

  /** Returns a verifier for many devices. */
  public static TokenVerifier of(KeyLookup lookup) {
    requireNonNull(lookup);
    return new TokenVerifier(claims -> claims.bytes(Claim.INSTANCE_ID).flatMap(lookup::find));
  }

  /**
   * Sets the states that are accepted. At first they are the two in which RFC 9783 trusts a device:
   * {@code SECURED} and {@code NON_PSA_ROT_DEBUG}.
   */
  public TokenVerifier withLifecycles(Set<Lifecycle> accepted) {
    return new TokenVerifier(
        keys, Collections.unmodifiableSet(new TreeSet<>(accepted)), references);
  }

  /** Sets the software that is accepted. Without this, any is. */
  public TokenVerifier withReferenceValues(ReferenceValues values) {
    return new TokenVerifier(keys, lifecycles, requireNonNull(values));
  }

  /** Appraises a binary token that must answer a challenge. */
  public Appraisal verify(byte[] token, byte[] nonce) {
    return appraise(token, Bytes.of(nonce)::equals, /* askAlways= */ true);
  }

  /**
   * Appraises a binary token whose challenge the caller has to recognize.
   *
   * @param isFresh is asked at most once, and only if the signature is good, so it may use the
   *     nonce up. To leave freshness unchecked, give {@code nonce -> true}
   */
  public Appraisal verify(byte[] token, Predicate<Bytes> isFresh) {
    return appraise(token, requireNonNull(isFresh), /* askAlways= */ false);
  }

  private Appraisal appraise(byte[] token, Predicate<Bytes> isFresh, boolean askAlways) {
    CoseMessage message;
    ClaimSet claims;
    try {
      message = CoseMessage.parse(token);
      if (!message.isTagged()) {
        throw Cbor.malformed("The token lacks the CBOR tag of a COSE_Sign1 or COSE_Mac0");
      }
      claims = ClaimSet.parse(message.payload());
    } catch (PsaException e) {
      return new Appraisal(
          null,
          List.of(
              new Finding(
                  Finding.Kind.MALFORMED_TOKEN,
                  Optional.empty(),
                  Optional.empty(),
                  String.valueOf(e.getMessage()))));
    }
    Optional<Finding> forged = authenticate(message, claims);
    List<Finding> findings = new ArrayList<>(forged.stream().toList());
    findings.addAll(claims.findings);
    if ((askAlways || forged.isEmpty())
        && claims.bytes(Claim.NONCE).filter(isFresh.negate()).isPresent()) {
      findings.add(
          claims.finding(
              Finding.Kind.WRONG_NONCE,
              Claim.NONCE,
              "The nonce is not the one expected. The token may be old; send a new challenge."));
    }
    if (claims.number(Claim.LIFECYCLE).isPresent()
        && claims.lifecycle().filter(lifecycles::contains).isEmpty()) {
      findings.add(
          claims.finding(
              Finding.Kind.UNACCEPTABLE_LIFECYCLE,
              Claim.LIFECYCLE,
              "The lifecycle is "
                  + claims.lifecycle().map(Lifecycle::name).orElse("unknown")
                  + ", and not one of "
                  + lifecycles
                  + "."));
    }
    if (references != null
        && claims.findings.stream()
            .noneMatch(each -> each.claim().equals(Optional.of(Claim.SOFTWARE_COMPONENTS)))) {
      findings.addAll(references.appraise(claims));
    }
    return new Appraisal(claims, findings);
  }

  private Optional<Finding> authenticate(CoseMessage message, ClaimSet claims) {
    CoseAlgorithm algorithm = message.protectedAlgorithm();
    if (algorithm == null) {
      return Optional.of(
          claims.finding(
              Finding.Kind.WRONG_ALGORITHM,
              null,
              message.unprotectedAlgorithm() != null
                  ? "The algorithm is named only in the unprotected header, where anyone can change"
                      + " it."
                  : "The protected header must name ES256, ES384 or ES512 in a COSE_Sign1, or HMAC"
                      + " 256, 384 or 512 in a COSE_Mac0."));
    }
    PsaKey key = keys.apply(claims).map(found -> found.key).orElse(null);
    if (key == null) {
      return Optional.of(
          claims.finding(
              Finding.Kind.UNKNOWN_KEY,
              Claim.INSTANCE_ID,
              claims
                  .bytes(Claim.INSTANCE_ID)
                  .map(id -> "No key is known for the instance id " + id + ".")
                  .orElse("No key can be looked up without an instance id.")));
    }
    KeyAttributes attributes = key.attributes();
    if (!algorithm.fits(attributes)) {
      return Optional.of(
          claims.finding(
              Finding.Kind.WRONG_ALGORITHM,
              null,
              "The token uses "
                  + algorithm
                  + ", which is not accepted with "
                  + (attributes.type().equals(KeyType.HMAC)
                      ? "a MAC's secret."
                      : "a key on P-" + attributes.bits() + ".")));
    }
    try {
      return message.verifies(key, algorithm, new byte[0])
          ? Optional.empty()
          : Optional.of(
              claims.finding(
                  Finding.Kind.BAD_SIGNATURE,
                  null,
                  "The "
                      + (algorithm.isMac() ? "tag" : "signature")
                      + " is not this key's. The token was changed, or made with another key or in"
                      + " a test mode."));
    } catch (PsaException e) {
      throw new IllegalStateException("A key that fits the algorithm was refused.", e);
    }
  }
}
