package io.psa4j.engine;

import static java.util.Objects.requireNonNull;

import io.psa4j.crypto.PakeRole;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECGenParameterSpec;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Says who the parties to a {@link Pake} are, and chooses among its variants. It is immutable.
 *
 * <pre>{@code
 * PakeParameterSpec.of(PakeRole.CLIENT).withContext(context)   // SPAKE2+
 * PakeParameterSpec.of(PakeRole.CLIENT)                        // Thread's J-PAKE, in rounds
 * PakeParameterSpec.of(PakeRole.NONE).withIdentities(me, you)  // J-PAKE, in steps
 * }</pre>
 */
public final class PakeParameterSpec implements AlgorithmParameterSpec {
  private final PakeRole role;
  private final @Nullable Identities identities;
  private final byte @Nullable [] context;
  private final @Nullable ECGenParameterSpec curve;
  private final @Nullable String digest;
  private final boolean confirmation;

  @SuppressWarnings("ArrayRecordComponent") // It is private, and never compared.
  private record Identities(byte[] user, byte[] peer) {}

  private PakeParameterSpec(
      PakeRole role,
      @Nullable Identities identities,
      byte @Nullable [] context,
      @Nullable ECGenParameterSpec curve,
      @Nullable String digest,
      boolean confirmation) {
    this.role = requireNonNull(role);
    this.identities = identities;
    this.context = context;
    this.curve = curve;
    this.digest = digest;
    this.confirmation = confirmation;
  }

  /** Returns parameters that state only this party's role. */
  public static PakeParameterSpec of(PakeRole role) {
    return new PakeParameterSpec(role, null, null, null, null, /* confirmation= */ true);
  }

  /** Names this party and the other one. */
  public PakeParameterSpec withIdentities(byte[] user, byte[] peer) {
    return new PakeParameterSpec(
        role, new Identities(user.clone(), peer.clone()), context, curve, digest, confirmation);
  }

  /** Sets the context, which only SPAKE2+ has. One that is not set differs from an empty one. */
  public PakeParameterSpec withContext(byte[] context) {
    return new PakeParameterSpec(role, identities, context.clone(), curve, digest, confirmation);
  }

  /** Sets the curve, such as {@code secp384r1}. Otherwise it is a SPAKE2+ key's own, or P-256. */
  public PakeParameterSpec withCurve(ECGenParameterSpec curve) {
    return new PakeParameterSpec(
        role, identities, context, requireNonNull(curve), digest, confirmation);
  }

  /**
   * Sets the hash, such as {@code SHA-512}. Otherwise it is the one in the key's policy, or the
   * curve's: SHA-256 for P-256, and SHA-512 for the larger ones, as in RFC 9383.
   */
  public PakeParameterSpec withDigest(String digest) {
    return new PakeParameterSpec(
        role, identities, context, curve, requireNonNull(digest), confirmation);
  }

  /** Leaves SPAKE2+'s confirmation out. The secret can then only feed a derivation. */
  public PakeParameterSpec withoutConfirmation() {
    return new PakeParameterSpec(
        role, identities, context, curve, digest, /* confirmation= */ false);
  }

  /** Returns this party's role. */
  public PakeRole role() {
    return role;
  }

  /** Returns this party's identity. */
  public Optional<byte[]> user() {
    return Optional.ofNullable(identities).map(both -> both.user().clone());
  }

  /** Returns the other party's identity. */
  public Optional<byte[]> peer() {
    return Optional.ofNullable(identities).map(both -> both.peer().clone());
  }

  /** Returns the context. */
  public Optional<byte[]> context() {
    return Optional.ofNullable(context).map(byte[]::clone);
  }

  /** Returns the curve, if one was set. */
  public Optional<ECGenParameterSpec> curve() {
    return Optional.ofNullable(curve);
  }

  /** Returns the hash, if one was set. */
  public Optional<String> digest() {
    return Optional.ofNullable(digest);
  }

  /** Returns whether the key is to be confirmed, where the algorithm can do that. */
  public boolean confirmation() {
    return confirmation;
  }
}
