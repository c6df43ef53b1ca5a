package io.psa4j.attestation;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.cose.Cbor;
import io.psa4j.internal.cose.CoseMessage;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.its.PsaStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Issues a store's tokens: the PSA Attestation API. It is immutable and thread-safe.
 *
 * <pre>{@code
 * byte[] token = Attester.of(store)
 *     .withComponents(List.of(SoftwareComponent.measure(Path.of("gateway.jar"))))
 *     .token(challenge);
 * }</pre>
 *
 * <p>The lifecycle and the client id are the store's, and the boot seed is drawn once in a process.
 * A token shows that its maker could unlock the store. Everything else in it is that program's
 * word.
 */
public final class Attester {
  private static final Bytes BOOT_SEED = Bytes.of(Secrets.random(32));
  private static final Bytes IMPLEMENTATION_ID =
      Bytes.of(JdkCrypto.sha256("psa4j".getBytes(US_ASCII)));

  private final AttestationKey key;
  private final Profile profile;

  /** What the caller has stated, by {@link Claim} or by its own label. */
  private final Map<Object, Object> stated;

  private Attester(AttestationKey key, Profile profile, Map<Object, Object> stated) {
    this.key = key;
    this.profile = profile;
    this.stated = stated;
  }

  /**
   * Returns an attester that follows RFC 9783, and measures psa4j's own jars.
   *
   * @throws PsaException {@code DOES_NOT_EXIST} if the store has no {@link AttestationKey}
   */
  public static Attester of(PsaStore store) throws PsaException {
    return new Attester(
        AttestationKey.of(store),
        Profile.RFC_9783,
        Map.of(Claim.IMPLEMENTATION_ID, IMPLEMENTATION_ID));
  }

  /** Chooses an older profile, for a verifier that needs it. */
  public Attester withProfile(Profile profile) {
    return new Attester(key, requireNonNull(profile), stated);
  }

  /** Sets what was measured, in place of psa4j's own jars. */
  public Attester withComponents(List<SoftwareComponent> components) {
    return with(Claim.SOFTWARE_COMPONENTS, encode(components));
  }

  /** Sets the 32 bytes that name the product. Otherwise they are the SHA-256 of "psa4j". */
  public Attester withImplementationId(byte[] id) {
    return with(Claim.IMPLEMENTATION_ID, Bytes.of(id));
  }

  /** Sets the hint at who can verify the tokens. */
  public Attester withVerificationService(String service) {
    return with(Claim.VERIFICATION_SERVICE, service);
  }

  /** Sets the PSA Certified number of a product that has one. psa4j has none. */
  public Attester withCertificationReference(String reference) {
    return with(Claim.CERTIFICATION_REFERENCE, reference);
  }

  /**
   * Adds a claim of the application's own. Labels below -65536 are for private use.
   *
   * @param value as in {@link VerifiedClaims#otherClaims}, or an {@code Integer} or {@code byte[]}.
   *     It is copied
   * @throws PsaException {@code INVALID_ARGUMENT} for another value, or a label that a profile uses
   */
  public Attester withClaim(long label, Object value) throws PsaException {
    if (label == ClaimSet.NO_MEASUREMENTS
        || Arrays.stream(Profile.values())
            .anyMatch(
                any ->
                    Arrays.stream(Claim.values()).anyMatch(claim -> claim.label(any) == label))) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The label " + label + " belongs to a PSA profile. Use another.");
    }
    return with(
        label, new RawCbor(Bytes.of(Values.toCbor(value, Cbor.MAX_DEPTH - 1).EncodeToBytes())));
  }

  private Attester with(Object claim, Object value) {
    Map<Object, Object> more = new HashMap<>(stated);
    more.put(claim, requireNonNull(value));
    return new Attester(key, profile, more);
  }

  /**
   * Returns a token that answers a challenge: {@code psa_initial_attest_get_token}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} unless the challenge has 32, 48 or 64 bytes, and
   *     what was stated keeps to the profile's rules and {@link Tokens#MAX_SIZE}
   */
  public byte[] token(byte[] challenge) throws PsaException {
    checkChallenge(challenge.length);
    return CoseMessage.create(key.slot, key.algorithm().cose(), payload(challenge));
  }

  /** Returns the exact size of that token: {@code psa_initial_attest_get_token_size}. */
  public int tokenSize(int challengeSize) throws PsaException {
    checkChallenge(challengeSize);
    return CoseMessage.length(key.algorithm().cose(), payload(new byte[challengeSize]));
  }

  private static void checkChallenge(int size) throws PsaException {
    if (!ClaimSet.isHashLength(size)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "A challenge must have 32, 48 or 64 bytes, not " + size + ".");
    }
  }

  private byte[] payload(byte[] challenge) throws PsaException {
    Map<Object, Object> claims = new HashMap<>(stated);
    claims.put(Claim.PROFILE, profile.id());
    claims.put(Claim.NONCE, challenge);
    claims.put(Claim.INSTANCE_ID, key.instanceId());
    claims.put(Claim.CLIENT_ID, key.store.clientId());
    claims.put(Claim.LIFECYCLE, key.store.lifecycle().code());
    claims.put(Claim.BOOT_SEED, BOOT_SEED);
    if (!claims.containsKey(Claim.SOFTWARE_COMPONENTS)) {
      claims.put(Claim.SOFTWARE_COMPONENTS, encode(Measurements.own()));
    }
    Map<Object, Object> labelled = new HashMap<>();
    claims.forEach(
        (name, value) ->
            labelled.put(
                name instanceof Claim claim ? (Object) claim.label(profile) : name, value));
    byte[] payload = Values.toCbor(labelled, Cbor.MAX_DEPTH).EncodeToBytes();

    // No token leaves that a verifier would refuse for its form.
    if (CoseMessage.length(key.algorithm().cose(), payload) > Tokens.MAX_SIZE) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "The token would be larger than 1 MiB. State less.");
    }
    List<Finding> findings = ClaimSet.parse(payload).findings;
    if (!findings.isEmpty()) {
      throw new PsaException(Status.INVALID_ARGUMENT, findings.get(0).message());
    }
    return payload;
  }

  private static List<Map<Long, Object>> encode(List<SoftwareComponent> components) {
    List<Map<Long, Object>> encoded = new ArrayList<>();
    for (SoftwareComponent component : components) {
      Map<Long, Object> fields = new HashMap<>();
      fields.put(ClaimSet.MEASUREMENT, component.measurement());
      fields.put(ClaimSet.SIGNER_ID, component.signerId());
      component.type().ifPresent(text -> fields.put(ClaimSet.TYPE, text));
      component.version().ifPresent(text -> fields.put(ClaimSet.VERSION, text));
      component.description().ifPresent(text -> fields.put(ClaimSet.DESCRIPTION, text));
      encoded.add(fields);
    }
    return encoded;
  }
}
