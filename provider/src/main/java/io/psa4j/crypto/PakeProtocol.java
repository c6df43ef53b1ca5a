package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.EccFormat;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.sliced.Group;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.PsaKey;
import org.bouncycastle.math.ec.ECPoint;
import org.jspecify.annotations.Nullable;

/** The mathematics and the order of one PAKE. Each call adds its work to a plan. */
interface PakeProtocol {
  /**
   * What the caller has said of the parties.
   *
   * @param context null if none was set, which SPAKE2+ tells from an empty one
   */
  @SuppressWarnings(
      "ArrayRecordComponent") // The arrays are copies that nothing changes or compares.
  record Parties(PakeRole role, byte[] user, byte[] peer, byte @Nullable [] context) {}

  /** Returns whether this step, as an output or as an input, may come next. */
  boolean expects(boolean output, PakeStep step);

  Plan.Later<byte[]> output(Plan plan, PakeStep step) throws PsaException;

  void input(Plan plan, PakeStep step, byte[] bytes) throws PsaException;

  boolean hasSecret();

  Plan.Later<PsaKey> sharedKey(Plan plan, KeyMaker keys, KeyAttributes attributes)
      throws PsaException;

  /** A protocol that computes its secret in this process. */
  interface Local extends PakeProtocol {
    Plan.Later<byte[]> secret(Plan plan);

    @Override
    default Plan.Later<PsaKey> sharedKey(Plan plan, KeyMaker keys, KeyAttributes attributes) {
      Plan.Later<byte[]> bytes = secret(plan);
      return plan.then(() -> keys.importAndWipe(attributes, bytes.get()));
    }
  }

  /** Wipes what can be wiped. */
  void wipe();

  /** Decodes a point that the peer sent. */
  static ECPoint point(Group group, byte[] bytes) throws PsaException {
    Curve curve = group.curve();
    ECPoint point =
        bytes.length == curve.publicLength() && bytes[0] == 4
            ? EccFormat.point(curve, bytes)
            : null;
    if (point == null) {
      throw Checks.invalid(
          "The peer's message is not an uncompressed point of "
              + curve.jcaName()
              + ". End the exchange.");
    }
    return point;
  }

  /** Refuses the point at infinity, which only a peer's doing can bring about. */
  static ECPoint finite(ECPoint point) throws PsaException {
    if (point.isInfinity()) {
      throw Checks.invalid(
          "The peer's values cancel out to the point at infinity. End the exchange.");
    }
    return point.normalize();
  }
}
