package io.psa4j.conformance.vectors.known;

import static io.psa4j.conformance.vectors.Checks.check;
import static io.psa4j.conformance.vectors.Checks.same;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.psa4j.PsaException;
import io.psa4j.attestation.Appraisal;
import io.psa4j.attestation.Bytes;
import io.psa4j.attestation.Claim;
import io.psa4j.attestation.Finding.Kind;
import io.psa4j.attestation.SoftwareComponent;
import io.psa4j.attestation.TokenVerifier;
import io.psa4j.attestation.UnverifiedClaims;
import io.psa4j.attestation.VerificationKey;
import io.psa4j.conformance.vectors.Case;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.internal.cose.CoseAlgorithm;
import io.psa4j.internal.cose.CoseMessage;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.keyfile.SingleKeys;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Attestation tokens, unsigned sets of claims, and the COSE working group's examples. */
public final class TokenAnswers {
  private static final byte[] SECRET = new byte[32];

  private TokenAnswers() {}

  private static JsonElement json(Path file) throws IOException {
    return JsonParser.parseString(Files.readString(file));
  }

  /** The keys are in {@code keys.json} beside the file. */
  public static List<Case> tokens(Path file) throws IOException {
    Fields keys = new Fields(json(file.resolveSibling("keys.json")).getAsJsonObject(), null);
    return Fields.each(json(file), null).stream()
        .map(
            token ->
                new Case(token.text("id"), trial -> token(token, keys.object(token.text("key")))))
        .toList();
  }

  private static void token(Fields f, Fields key) throws PsaException {
    TokenVerifier verifier =
        TokenVerifier.of(
            key.has("secret")
                ? VerificationKey.ofMacSecret(key.bytes("secret"))
                : VerificationKey.parse(key.bytes("spki_der")));
    Appraisal appraisal = verifier.verify(f.bytes("token"), nonce -> true);
    boolean signed = f.is("signature_valid", "true");
    boolean named = f.is("alg_protected", "true");
    boolean valid = f.is("claims_valid", "true");
    same(signed && named && valid, appraisal.isAccepted());
    if (has(appraisal, Kind.MALFORMED_TOKEN)) {
      check(!signed && !named && !valid, "a token that can be read: " + appraisal);
      return;
    }
    same(!named, has(appraisal, Kind.WRONG_ALGORITHM));
    same(named && !signed, has(appraisal, Kind.BAD_SIGNATURE));
    UnverifiedClaims claims = appraisal.unverifiedClaims().orElseThrow();
    sameVerdict(f, valid, claims);
    if (valid) {
      JsonObject recorded = f.object("claims").own();
      Map<String, Object> read = labelled(claims);
      same(recorded.keySet(), read.keySet());
      read.forEach((label, value) -> same(plain(recorded.get(label)), value));
    }
  }

  private static boolean has(Appraisal appraisal, Kind kind) {
    return appraisal.findings().stream().anyMatch(finding -> finding.kind() == kind);
  }

  private static void sameVerdict(Fields f, boolean valid, UnverifiedClaims claims) {
    Set<String> bad = new TreeSet<>();
    f.own().getAsJsonArray("bad_claims").forEach(name -> bad.add(name.getAsString()));
    same(valid, claims.invalidClaims().isEmpty());
    same(
        bad,
        claims.invalidClaims().stream()
            .map(each -> each.claim().orElseThrow().toString())
            .collect(Collectors.toSet()));
    // Without a good profile claim, the two later profiles can look alike.
    if (!bad.contains(Claim.PROFILE.toString())) {
      same(f.text("profile"), claims.profile().id());
    }
  }

  /**
   * Returns the typed claims under their labels, in the form that {@link #plain} gives the data.
   */
  private static Map<String, Object> labelled(UnverifiedClaims claims) {
    Map<String, Object> all = new HashMap<>();
    for (Claim claim : Claim.values()) {
      Optional<?> value =
          switch (claim) {
            case PROFILE -> Optional.of(claims.profile().id());
            case NONCE -> claims.nonce();
            case INSTANCE_ID -> claims.instanceId();
            case IMPLEMENTATION_ID -> claims.implementationId();
            case CLIENT_ID -> Optional.of(claims.clientId().orElseThrow());
            case LIFECYCLE -> Optional.of(claims.lifecycleCode().orElseThrow());
            case BOOT_SEED -> claims.bootSeed();
            case CERTIFICATION_REFERENCE -> claims.certificationReference();
            case VERIFICATION_SERVICE -> claims.verificationService();
            case SOFTWARE_COMPONENTS ->
                Optional.of(
                    claims.softwareComponents().stream().map(TokenAnswers::labelled).toList());
          };
      value.ifPresent(present -> all.put(Long.toString(claim.label(claims.profile())), present));
    }
    return all;
  }

  private static Map<String, Object> labelled(SoftwareComponent component) {
    Map<String, Object> all =
        new HashMap<>(Map.of("2", component.measurement(), "5", component.signerId()));
    component.type().ifPresent(text -> all.put("1", text));
    component.version().ifPresent(text -> all.put("4", text));
    component.description().ifPresent(text -> all.put("6", text));
    return all;
  }

  private static Object plain(JsonElement value) {
    if (value.isJsonArray()) {
      return value.getAsJsonArray().asList().stream().map(TokenAnswers::plain).toList();
    }
    if (value.isJsonPrimitive()) {
      return value.getAsJsonPrimitive().isNumber()
          ? (Object) value.getAsInt()
          : value.getAsString();
    }
    JsonObject object = value.getAsJsonObject();
    return object.has("hex")
        ? Bytes.of(new Fields(object, null).bytes("hex"))
        : object.entrySet().stream()
            .collect(Collectors.toMap(Map.Entry::getKey, member -> plain(member.getValue())));
  }

  /** Each set is given a tag of the runner's own, and then goes through the verifier. */
  public static List<Case> claimSets(Path file) throws IOException {
    return Fields.each(json(file), null).stream()
        .flatMap(set -> set.list("encodings").stream())
        .map(f -> new Case(f.text("id") + " in " + f.text("profile"), trial -> claimSet(trial, f)))
        .toList();
  }

  private static void claimSet(Trial t, Fields f) throws PsaException {
    PsaKey key = t.key(KeyType.HMAC, SECRET, CoseAlgorithm.HS256.psa(), KeyUsage.SIGN_MESSAGE);
    Appraisal appraisal =
        TokenVerifier.of(VerificationKey.ofMacSecret(SECRET))
            .verify(CoseMessage.create(key, CoseAlgorithm.HS256, f.bytes("cbor")), nonce -> true);
    same(f.valid(), appraisal.isAccepted());
    sameVerdict(f, f.valid(), appraisal.unverifiedClaims().orElseThrow());
  }

  /**
   * These are not tokens, and some use what a token may not: no tag, an unprotected algorithm,
   * external data, a short MAC, or a hash that is not the curve's. So they run on the layer below
   * the verifier.
   */
  public static List<Case> cose(Path file) throws IOException {
    Fields example = new Fields(json(file).getAsJsonObject(), null);
    return List.of(new Case(example.text("title"), trial -> cose(trial, example)));
  }

  private static void cose(Trial t, Fields example) throws PsaException {
    Fields input = example.object("input");
    Fields layer = input.object(input.has("mac0") ? "mac0" : "sign0");
    Fields jwk = (input.has("mac0") ? layer.list("recipients").get(0) : layer).object("key");
    PsaKey key;
    try (KeyData data = SingleKeys.verificationKey(jwk.own().toString().getBytes(UTF_8))) {
      key = t.key(data.type(), data.bytes(), Algorithm.ANY, KeyUsage.VERIFY_MESSAGE);
    }
    boolean good = !example.is("fail", "true");
    CoseMessage message;
    try {
      message = CoseMessage.parse(example.object("output").bytes("cbor"));
    } catch (PsaException e) {
      check(!good, "a message that can be read: " + e.getMessage());
      return;
    }
    CoseAlgorithm algorithm =
        message.protectedAlgorithm() != null
            ? message.protectedAlgorithm()
            : message.unprotectedAlgorithm();
    same(
        good,
        algorithm != null && message.verifies(key, algorithm, layer.bytesOrEmpty("external")));
    if (good) {
      same(input.text("plaintext").getBytes(UTF_8), message.payload());
    }
  }
}
