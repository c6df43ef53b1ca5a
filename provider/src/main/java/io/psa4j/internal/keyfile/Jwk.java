package io.psa4j.internal.keyfile;

import static java.math.BigInteger.ONE;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import io.psa4j.PsaException;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.CharacterCodingException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** Reads one JSON Web Key, after RFC 7517, RFC 7518 and RFC 8037. */
record Jwk(Findings findings, Origin origin, @Nullable String name, JsonObject jwk) {

  private static final Pattern OPENING = Pattern.compile("\\{|\\[(?=[\\s\\h]*+\\{)");

  /** The most that the provider takes. Larger numbers are refused before any work on them. */
  private static final int MAX_RSA_BITS = 16384;

  /** Half of all bases reveal the primes of a sound key. */
  private static final int BASES = 64;

  /** Returns the JSON in a text, as an object, on the lines where it stands. */
  private static JsonObject root(Origin file, byte[] bytes) throws PsaException {
    String text;
    try {
      text = Text.decode(bytes);
    } catch (CharacterCodingException e) {
      throw file.refuse("is a JWK, but is neither UTF-8 nor UTF-16. Save it as UTF-8.");
    }
    Matcher opening = OPENING.matcher(text);
    int start = opening.find() ? opening.start() : 0;
    boolean array = text.startsWith("[", start);
    int end = text.lastIndexOf(array ? ']' : '}') + 1;
    String around = text.substring(0, start) + text.substring(Math.max(start, end));
    if (end <= start || Sources.JWK_MARK.matcher(around).find() || around.contains("-----BEGIN")) {
      throw file.refuse(
          "has a JWK that is cut short, or stands beside another key. Give each a file, whole.");
    }
    String lines = text.substring(0, start).replaceAll("[^\n]", "");
    String json = text.substring(start, end);
    return Json.object(
        "{" + lines + (array ? "\"keys\":" + json + "}" : json.substring(1)), file.toString());
  }

  /** Reads a key, a set or an array of keys. */
  static void readAll(Findings findings, Progress progress, Origin file, byte[] bytes)
      throws IOException, PsaException {
    JsonObject root = root(file, bytes);
    List<JsonElement> keys =
        root.get("keys") instanceof JsonArray set ? set.asList() : List.of(root);
    int done = 0;
    for (JsonElement each : keys) {
      Origin origin = keys.size() == 1 ? file : file.at("key " + (done + 1));
      if (!(each instanceof JsonObject key)) {
        throw origin.refuse("is not a JWK. A set holds JSON objects alone.");
      }
      // Some serializers write every member, and null for those that a key does not have.
      key.entrySet().removeIf(member -> member.getValue().isJsonNull());
      String name =
          Text.strip(Objects.requireNonNullElse(Json.string(key, "kid", origin.toString()), ""));
      if (!new Jwk(findings, origin, name.isEmpty() ? null : name, key).read()) {
        findings.passedOver = "a public key";
        findings.notes.add(origin + " is only a public key, and was left out.");
      }
      progress.at("Reading", ++done, keys.size());
    }
  }

  /** Returns the secret of one JWK, or else its public key, which must be on one of some curves. */
  static KeyData verificationKey(Origin origin, String json, List<Curve> curves)
      throws PsaException {
    Jwk key = new Jwk(new Findings(), origin, null, Json.object(json, origin.toString()));
    if (key.text("kty").equals("oct")) {
      return new KeyData(KeyAttributes.of(KeyType.HMAC), key.bytes("k"));
    }
    for (Curve curve : curves) {
      if (key.text("kty").equals("EC") && key.text("crv").equals("P-" + curve.bits())) {
        return SingleKeys.point(
            Arrays.concatenate(key.coordinate(curve, "x"), key.coordinate(curve, "y")));
      }
    }
    throw origin.refuse(
        "must be a JWK of one key, with the kty 'oct', or 'EC' and the crv P-256, P-384 or P-521.");
  }

  private boolean read() throws IOException, PsaException {
    String type = text("kty");
    if (type.equals("oct")) {
      findings.secretKey(origin, name, secretAlgorithm(), bytes("k"));
      return true;
    }
    if (!List.of("RSA", "EC", "OKP").contains(type)) {
      throw origin.refuse("needs a 'kty' that is exactly RSA, EC, OKP or oct.");
    }
    List<byte[]> certificates = certificates();
    if (!jwk.has("d")) {
      for (byte[] certificate : certificates) {
        findings.certificate(origin, certificates.size() == 1 ? name : null, certificate, false);
      }
      return !certificates.isEmpty();
    }
    List<X509Certificate> chain = new ArrayList<>();
    for (byte[] certificate : certificates) {
      chain.add(Findings.parse(origin, certificate));
    }
    if (type.equals("RSA")) {
      findings.privateKey(origin, name, rsa(), chain);
    } else {
      onCurve(type.equals("EC"), chain);
    }
    return true;
  }

  private List<byte[]> certificates() throws PsaException {
    List<byte[]> certificates = new ArrayList<>();
    if (jwk.has("x5c")) {
      for (JsonElement each : jwk.getAsJsonArray("x5c")) {
        certificates.add(decode("x5c", each.getAsString()));
      }
    }
    return certificates;
  }

  private String secretAlgorithm() throws PsaException {
    String algorithm = text("alg");
    if (algorithm.matches("HS(256|384|512)")) {
      return "HmacSHA" + algorithm.substring(2);
    }
    if (algorithm.matches("A(128|192|256)(GCM|KW|GCMKW|CBC|CTR)")) {
      return "AES";
    }
    if (algorithm.matches("X?C20P(KW)?")) {
      return algorithm.startsWith("X") ? "XChaCha20" : "ChaCha20";
    }
    if (!algorithm.isEmpty() && !algorithm.equals("dir")) {
      throw origin.refuse(
          "is a secret for "
              + Text.quote(algorithm)
              + ", which is no single key of psa4j's. Its 'alg' can be one such as HS256, A256GCM"
              + " or A256KW.");
    }
    String use = text("use") + " " + Objects.toString(jwk.get("key_ops"), "");
    if (algorithm.equals("dir") || use.matches(".*(enc|decrypt|wrap).*")) {
      return "AES";
    }
    if (!use.matches(".*(sig|verify).*")) {
      findings.notes.add(
          origin
              + " does not say what its secret is for, and was taken for an HMAC key. For AES, give"
              + " it an 'alg' such as A256GCM.");
    }
    return "HmacSHA256";
  }

  private void onCurve(boolean weierstrass, List<X509Certificate> chain)
      throws IOException, PsaException {
    String crv = text("crv");
    Curve curve =
        Curve.find(
                each ->
                    each.isWeierstrass() == weierstrass
                        && (each.jcaName().equals(crv) || each.name().equals(crv.replace("-", ""))))
            .orElseThrow(
                () ->
                    origin.refuse(
                        (crv.isEmpty()
                                ? "needs"
                                : "is on the curve " + Text.quote(crv) + ", and needs")
                            + " a 'crv' of "
                            + (weierstrass
                                ? "P-256, P-384, P-521 or secp256k1."
                                : "Ed25519, Ed448, X25519 or X448.")));
    try (KeyData key =
        new KeyData(
            KeyAttributes.of(KeyType.eccKeyPair(curve.family()), curve.bits()),
            coordinate(curve, "d"))) {
      findings.privateKey(
          origin, name, PrivateKeyInfo.getInstance(StandardEncodings.encode(key)), chain);
      if (jwk.has("x")) {
        byte[] x = coordinate(curve, "x");
        byte[] stated =
            weierstrass ? Arrays.concatenate(new byte[] {4}, x, coordinate(curve, "y")) : x;
        if (!Arrays.areEqual(stated, Chains.publicKey(key))) {
          throw mismatch();
        }
      }
    }
  }

  /** Some libraries drop a number's leading zeros, and some add one for its sign. */
  private byte[] coordinate(Curve curve, String member) throws PsaException {
    int length = curve.privateLength();
    if (curve.isWeierstrass()
        ? number(member).bitLength() > 8 * length
        : bytes(member).length != length) {
      throw origin.refuse(
          "has a '" + member + "' that does not have " + length + " bytes. Check its 'crv'.");
    }
    return curve.isWeierstrass()
        ? BigIntegers.asUnsignedByteArray(length, number(member))
        : bytes(member);
  }

  private PrivateKeyInfo rsa() throws IOException, PsaException {
    if (jwk.has("oth")) {
      throw origin.refuse("is an RSA key of more than two primes, which psa4j does not support.");
    }
    BigInteger n = number("n");
    BigInteger e = number("e");
    BigInteger d = number("d");
    if (n.bitLength() > MAX_RSA_BITS || e.max(d).compareTo(n) >= 0) {
      throw mismatch();
    }
    BigInteger p = jwk.has("p") ? number("p") : factor(n, e, d);
    if (p.compareTo(ONE) <= 0 || p.compareTo(n) >= 0 || n.mod(p).signum() != 0) {
      throw mismatch();
    }
    if (!e.multiply(d).mod(p.subtract(ONE)).equals(ONE)) {
      throw mismatch();
    }
    // The other numbers are optional, and follow from these.
    BigInteger q = n.divide(p);
    return PrivateKeys.ofPkcs1(
        ASN1Sequence.getInstance(
            new RSAPrivateKey(
                n, e, d, p, q, d.mod(p.subtract(ONE)), d.mod(q.subtract(ONE)), q.modInverse(p))));
  }

  /** Recovers a prime from the exponents, as appendix C.1 of NIST SP 800-56B does. */
  private BigInteger factor(BigInteger n, BigInteger e, BigInteger d) throws PsaException {
    BigInteger order = e.multiply(d).subtract(ONE);
    int twos = order.getLowestSetBit();
    for (int base = 2; base < 2 + BASES && twos > 0; base++) {
      BigInteger root = BigInteger.valueOf(base).modPow(order.shiftRight(twos), n);
      for (int i = 0; i < twos && !root.equals(ONE); i++) {
        BigInteger square = root.multiply(root).mod(n);
        if (square.equals(ONE) && !root.equals(n.subtract(ONE))) {
          return root.subtract(ONE).gcd(n);
        }
        root = square;
      }
      if (!root.equals(ONE)) {
        break;
      }
    }
    throw mismatch();
  }

  private PsaException mismatch() {
    return origin.refuse(
        "has public and private members that do not belong together. Copy the JWK again, whole.");
  }

  private String text(String member) throws PsaException {
    return Objects.requireNonNullElse(Json.string(jwk, member, origin.toString()), "");
  }

  private BigInteger number(String member) throws PsaException {
    return new BigInteger(1, bytes(member));
  }

  private byte[] bytes(String member) throws PsaException {
    return decode(member, text(member));
  }

  private byte[] decode(String member, String text) throws PsaException {
    byte[] bytes = ByteText.base64(text);
    if (bytes == null || bytes.length == 0) {
      throw origin.refuse(
          "needs the member '" + member + "' in base64url. Copy the JWK again, whole.");
    }
    return bytes;
  }
}
