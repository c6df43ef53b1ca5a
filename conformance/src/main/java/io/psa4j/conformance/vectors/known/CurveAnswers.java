package io.psa4j.conformance.vectors.known;

import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Checks.check;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.conformance.vectors.Checks.statusOf;
import static io.psa4j.keys.KeyUsage.DERIVE;
import static io.psa4j.keys.KeyUsage.SIGN_MESSAGE;
import static io.psa4j.keys.KeyUsage.VERIFY_MESSAGE;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Signatures, agreements and keys on elliptic curves. */
final class CurveAnswers {
  private static final KeyType NIST = KeyType.eccKeyPair(EccFamily.SECP_R1);
  private static final KeyType EDWARDS = KeyType.eccKeyPair(EccFamily.TWISTED_EDWARDS);
  private static final Pattern CURVE = Pattern.compile("(?:NIST )?([PKB])-(\\d{3})");
  private static final int MIN_BITS = 224;

  private CurveAnswers() {}

  /** Returns the length of a coordinate. A curve that is not supported must be refused as such. */
  private static int length(Trial t, Fields f) {
    Matcher curve = CURVE.matcher(f.text("curve"));
    check(curve.matches(), "a NIST curve, got " + f.text("curve"));
    int bits = Integer.parseInt(curve.group(2));
    EccFamily family =
        switch (curve.group(1)) {
          case "P" -> EccFamily.SECP_R1;
          case "K" -> EccFamily.SECT_K1;
          default -> EccFamily.SECT_R1;
        };
    if (family != EccFamily.SECP_R1 || bits < MIN_BITS) {
      t.refuses(
          NOT_SUPPORTED,
          () -> t.crypto().generateKey(KeyAttributes.of(KeyType.eccKeyPair(family), bits)));
      throw Rule.UNSUPPORTED.skip();
    }
    return (bits + 7) / 8;
  }

  private static byte[] point(Fields f, String x, String y, int length) {
    return join(new byte[] {4}, f.number(x, length), f.number(y, length));
  }

  private static byte[] signature(Fields f, int length) {
    return join(f.number("r", length), f.number("s", length));
  }

  static void ecdsaKey(Trial t, Fields f) throws PsaException {
    int length = length(t, f);
    byte[] point = point(f, "qx", "qy", length);
    PsaKey pair = t.key(NIST, f.number("d", length), Algorithm.NONE);
    KeyAttributes attributes = KeyAttributes.of(NIST.publicKey(), pair.attributes().bits());
    if (f.valid()) {
      same(point, t.crypto().exportPublicKey(t.crypto().importKey(attributes, point)));
      same(point, t.crypto().exportPublicKey(pair));
    } else {
      t.refuses(INVALID_ARGUMENT, () -> t.crypto().importKey(attributes, point));
    }
  }

  static void ecdsa(Trial t, Fields f) throws PsaException {
    int length = length(t, f);
    verify(
        t,
        f,
        NIST,
        point(f, "qx", "qy", length),
        Algorithm.ecdsa(f.hash("hashAlg")),
        signature(f, length));
  }

  static void eddsa(Trial t, Fields f) throws PsaException {
    verify(
        t,
        f,
        EDWARDS,
        f.bytes("q"),
        edwards(f, f.bytes("q"), f.is("preHash", "true")),
        f.bytes("signature"));
  }

  private static void verify(
      Trial t, Fields f, KeyType pair, byte[] point, Algorithm algorithm, byte[] signature)
      throws PsaException {
    // A changed key may be no point at all.
    if (!f.valid()
        && f.is("reason", "modify key")
        && statusOf(() -> t.key(pair.publicKey(), point, algorithm)) == INVALID_ARGUMENT.code()) {
      return;
    }
    PsaKey key = t.key(pair.publicKey(), point, algorithm, VERIFY_MESSAGE);
    t.expect(
        f.verdict(),
        () ->
            t.crypto()
                .signature()
                .verifyMessage(
                    key, algorithm, f.bytes("message"), f.bytesOrEmpty("context"), signature));
  }

  private static Algorithm edwards(Fields f, byte[] point, boolean preHash) {
    if (preHash) {
      return point.length == 32 ? Algorithm.ED25519PH : Algorithm.ED448PH;
    }
    return f.bytesOrEmpty("context").length > 0 ? Algorithm.EDDSA_CTX : Algorithm.PURE_EDDSA;
  }

  static void rfc6979(Trial t, Fields f) throws PsaException {
    int length = length(t, f);
    PsaKey key =
        t.key(
            NIST,
            f.number("private", length),
            Algorithm.deterministicEcdsa(f.hash("hash")),
            SIGN_MESSAGE,
            VERIFY_MESSAGE);
    sign(
        t,
        key,
        point(f, "Ux", "Uy", length),
        ascii(f.text("message")),
        EMPTY,
        signature(f, length));
  }

  static void rfc8032(Trial t, Fields f, boolean preHash) throws PsaException {
    PsaKey key =
        t.key(
            EDWARDS,
            f.bytes("secretKey"),
            edwards(f, f.bytes("publicKey"), preHash),
            SIGN_MESSAGE,
            VERIFY_MESSAGE);
    sign(
        t,
        key,
        f.bytes("publicKey"),
        f.bytes("message"),
        f.bytesOrEmpty("context"),
        f.bytes("signature"));
  }

  private static void sign(
      Trial t, PsaKey key, byte[] point, byte[] message, byte[] context, byte[] signature)
      throws PsaException {
    Algorithm algorithm = key.attributes().algorithm();
    same(point, t.crypto().exportPublicKey(key));
    same(signature, t.crypto().signature().signMessage(key, algorithm, message, context));
    t.crypto().signature().verifyMessage(key, algorithm, message, context, signature);
  }

  static void ecdh(Trial t, Fields f) throws PsaException {
    int length = length(t, f);
    byte[] ours = point(f, "publicIutX", "publicIutY", length);
    byte[] theirs = point(f, "publicServerX", "publicServerY", length);
    agree(t, f, NIST, f.number("privateIut", length), ours, theirs);
    agree(t, f, NIST, f.number("privateServer", length), theirs, ours);
  }

  static void xdh(Trial t, Fields f) throws PsaException {
    KeyType type = KeyType.eccKeyPair(EccFamily.MONTGOMERY);
    agree(t, f, type, f.bytes("privateIut"), f.bytes("publicIut"), f.bytes("publicServer"));
    agree(t, f, type, f.bytes("privateServer"), f.bytes("publicServer"), f.bytes("publicIut"));
  }

  private static void agree(Trial t, Fields f, KeyType type, byte[] secret, byte[] own, byte[] peer)
      throws PsaException {
    PsaKey key = t.key(type, secret, Algorithm.ECDH, DERIVE);
    same(own, t.crypto().exportPublicKey(key));
    byte[] shared = t.crypto().keyAgreement().raw(key, Algorithm.ECDH, peer);
    if (f.valid()) {
      same(f.bytes("z"), shared);
    } else {
      check(!Arrays.equals(f.bytes("z"), shared), "another secret");
    }
  }
}
