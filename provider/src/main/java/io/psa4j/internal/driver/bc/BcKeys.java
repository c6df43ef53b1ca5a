package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.DhFormat;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.KeyFormat;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.format.Scalar;
import io.psa4j.internal.format.Spake2pFormat;
import io.psa4j.internal.sliced.Group;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import org.bouncycastle.crypto.params.DHParameters;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** Generating key pairs, finding their public halves, and finite-field Diffie-Hellman. */
final class BcKeys {
  private BcKeys() {}

  static Primitive.Generator generator(KeyAttributes template) {
    return template.type().equals(KeyType.RSA_KEY_PAIR)
        ? BcRsa.generator(template.bits())
        : (random, unused) ->
            KeyFormat.of(template.type()).draw(template, KeyFormat.Source.of(random));
  }

  static Primitive.PublicHalf publicHalf(KeyData key) {
    Curve curve = Curve.of(key.attributes());
    if (curve != null) {
      return BcCurves.publicKey(curve, key.bytes())::clone;
    }
    if (key.type().equals(KeyType.RSA_KEY_PAIR)) {
      return Der.encode(RsaFormat.publicOf(key))::clone;
    }
    ParameterSet set = ParameterSet.of(key.attributes());
    if (set != null) {
      return BcPostQuantum.publicKey(set, key)::clone;
    }
    if (key.type().spake2pFamily().isPresent()) {
      // The caller takes it over, so that no copy of w0 stays here.
      byte[] verifier = spake2pVerifier(key);
      return () -> verifier;
    }
    DHParameters group = DhFormat.group(key.attributes());
    return power(group, group.getG(), new BigInteger(1, key.bytes()))::clone;
  }

  /** Returns w0 and L. The one-shot multiplication would not blind w1, which a password fixes. */
  private static byte[] spake2pVerifier(KeyData key) {
    Curve curve = Spake2pFormat.curve(key.attributes());
    int length = curve.privateLength();
    byte[] verifier = new byte[length + curve.publicLength()];
    System.arraycopy(key.bytes(), 0, verifier, 0, length);
    Plan plan = new Plan();
    try (Scalar w1 = Scalar.read(curve, key.bytes(), length)) {
      Plan.Later<ECPoint> l = Group.of(curve).timesGenerator(plan, () -> w1);
      while (!plan.isDone()) {
        plan.step();
      }
      l.get().encodeTo(false, verifier, length);
      return verifier;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("A multiplication has no step that fails.", e);
    } finally {
      plan.wipe();
    }
  }

  static Primitive.@Nullable Agreement finiteField(KeyData key) {
    if (key.type().dhFamily().isEmpty()) {
      return null;
    }
    DHParameters group = DhFormat.group(key.attributes());
    BigInteger exponent = new BigInteger(1, key.bytes());
    return peer -> power(group, new BigInteger(1, peer), exponent);
  }

  /** Adds a random multiple of the group's order, since modPow's time depends on the exponent. */
  private static byte[] power(DHParameters group, BigInteger base, BigInteger exponent) {
    BigInteger prime = group.getP();
    BigInteger blinding =
        new BigInteger(64, Secrets.random()).multiply(prime.subtract(BigInteger.ONE));
    return BigIntegers.asUnsignedByteArray(
        prime.bitLength() / 8, base.modPow(exponent.add(blinding), prime));
  }
}
