package io.psa4j.internal.keyfile;

import static io.psa4j.testing.Pki.EC;
import static io.psa4j.testing.Pki.MIDDLE;
import static io.psa4j.testing.Pki.RSA;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import io.psa4j.testing.Pki;
import java.math.BigInteger;
import java.security.KeyPair;
import java.security.interfaces.ECPrivateKey;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.EdECPrivateKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.util.Base64;
import java.util.List;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JwkTest extends InAFolder {
  private static JsonObject jwk(Object... members) {
    JsonObject jwk = new JsonObject();
    for (int i = 0; i < members.length; i += 2) {
      Object value =
          members[i + 1] instanceof BigInteger n
              ? BigIntegers.asUnsignedByteArray(n)
              : members[i + 1];
      jwk.addProperty(
          (String) members[i],
          value instanceof byte[] bytes
              ? Base64.getUrlEncoder().withoutPadding().encodeToString(bytes)
              : (String) value);
    }
    return jwk;
  }

  private static JsonObject ec(KeyPair privateHalf, KeyPair publicHalf) {
    var point = ((ECPublicKey) publicHalf.getPublic()).getW();
    BigInteger d = ((ECPrivateKey) privateHalf.getPrivate()).getS();
    return jwk(
        "kty", "EC", "crv", "P-256", "x", point.getAffineX(), "y", point.getAffineY(), "d", d);
  }

  private static JsonObject rsa() {
    RSAPrivateCrtKey key = (RSAPrivateCrtKey) RSA.pair().getPrivate();
    return jwk(
        "kty",
        "RSA",
        "n",
        key.getModulus(),
        "e",
        key.getPublicExponent(),
        "d",
        key.getPrivateExponent(),
        "p",
        key.getPrimeP());
  }

  @Test
  void key_isTheSameHoweverItWasSaved() throws Exception {
    JsonObject jwk = ec(EC.pair(), EC.pair());
    jwk.addProperty("kid", " clé\u00a0");
    jwk.add("x5c", JsonNull.INSTANCE);
    String json = jwk.toString();

    for (Object form :
        List.of(
            json,
            "\ufeff" + json + "\r\n",
            json.getBytes(UTF_16),
            "[" + json + "]",
            "{\"keys\": [" + json + "]}",
            "[key]\n```json\n" + json + "\n```")) {
      SourceKey key = onlyKey(form);
      assertIs(key, EC.pair());
      assertThat(key.name()).isEqualTo("clé");
    }
    assertRefused("Save it as UTF-8", json.getBytes(ISO_8859_1));
  }

  @Test
  void rsa_matchesItsCertificateWithOrWithoutItsPrimes() throws Exception {
    JsonObject jwk = rsa();
    assertIs(onlyKey(jwk.toString()), RSA.pair());

    jwk.remove("p");
    assertThat(subjects(onlyKey(jwk.toString(), RSA.certificatePem()))).containsExactly("CN=rsa");
  }

  @Test
  void okp_isRead() throws Exception {
    KeyPair pair = Pki.pair("Ed25519");
    byte[] x =
        SubjectPublicKeyInfo.getInstance(pair.getPublic().getEncoded())
            .getPublicKeyData()
            .getOctets();
    byte[] d = ((EdECPrivateKey) pair.getPrivate()).getBytes().orElseThrow();

    assertIs(onlyKey(jwk("kty", "OKP", "crv", "Ed25519", "x", x, "d", d).toString()), pair);
    assertRefused("Check its 'crv'", jwk("kty", "OKP", "crv", "Ed448", "d", d).toString());
  }

  @ParameterizedTest
  @CsvSource({
    "alg, HS384, HmacSHA384, 0",
    "alg, A256GCM, AES, 0",
    "use, enc, AES, 0",
    "kid, k, HmacSHA256, 1"
  })
  void secret_getsItsTypeFromItsMembers(String member, String value, String algorithm, int notes)
      throws Exception {
    Contents contents = read(jwk("kty", "oct", "k", new byte[32], member, value).toString());

    assertThat(contents.keys().get(0).algorithm()).isEqualTo(algorithm);
    assertThat(contents.notes()).hasSize(notes);
  }

  @Test
  void x5c_isTheChainAndMustMatch() throws Exception {
    JsonArray chain = new JsonArray();
    chain.add(Base64.getEncoder().encodeToString(EC.certificate().getEncoded()));
    chain.add(Base64.getEncoder().encodeToString(MIDDLE.certificate().getEncoded()));
    JsonObject right = ec(EC.pair(), EC.pair());
    JsonObject wrong = rsa();
    right.add("x5c", chain);
    wrong.add("x5c", chain);

    assertThat(subjects(onlyKey(right.toString()))).containsExactly("CN=ec", "CN=middle");
    assertRefused("does not match", wrong.toString());
  }

  @Test
  void membersOfDifferentKeys_areRefused() {
    assertRefused("do not belong together", ec(EC.pair(), MIDDLE.pair()).toString());
    JsonObject jwk = rsa();
    jwk.addProperty("e", "Aw");
    assertRefused("do not belong together", jwk.toString());
    jwk.remove("p");
    assertRefused("do not belong together", jwk.toString());
  }

  @Test
  void publicKey_isRefusedAloneAndNotedInASet() throws Exception {
    JsonObject open = rsa();
    open.remove("d");

    assertRefused("only a public key", open.toString());
    assertThat(read("[" + rsa() + "," + open + "]").notes())
        .singleElement()
        .asString()
        .contains("(key 2)");
  }

  @Test
  void brokenJsonOrASecondKeyBesideIt_isRefused() {
    String json = rsa().toString();

    assertRefused("cut short", json.substring(0, 99));
    assertRefused("not valid JSON, at line 3", "\n\n" + json.replace("}", ",}"));
    assertRefused("not valid JSON", json + "\n" + json);
    assertRefused("beside another key", json + "\n" + EC.keyPem());
  }
}
