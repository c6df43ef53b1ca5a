package io.psa4j.attestation;

import static io.psa4j.attestation.Device.NONCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tokens and keys as people and devices write them down. */
class FormsTest {
  static X509Certificate certificate(KeyPair pair) throws Exception {
    X500Name name = new X500Name("CN=device");
    return new org.bouncycastle.cert.jcajce.JcaX509CertificateConverter()
        .getCertificate(
            new JcaX509v3CertificateBuilder(
                    name,
                    BigInteger.ONE,
                    Date.from(Instant.EPOCH),
                    Date.from(Instant.parse("2099-01-01T00:00:00Z")),
                    name,
                    pair.getPublic())
                .build(new JcaContentSignerBuilder("SHA256withECDSA").build(pair.getPrivate())));
  }

  private static String pem(String label, byte[] der) {
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
        .formatted(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der), label);
  }

  private static List<String> spellings(byte[] bytes) {
    return List.of(
        HexFormat.of().formatHex(bytes) + "\n",
        "0x" + HexFormat.of().withUpperCase().formatHex(bytes),
        HexFormat.ofDelimiter(" ").formatHex(bytes).replaceAll("(.{48})", "$1\n"),
        "{" + HexFormat.ofDelimiter(", ").withPrefix("0x").formatHex(bytes) + ",};",
        HexFormat.ofDelimiter(",").withPrefix("0x").formatHex(bytes).replace("0x0", "0x"),
        Base64.getMimeEncoder().encodeToString(bytes),
        Base64.getUrlEncoder().withoutPadding().encodeToString(bytes));
  }

  private static Stream<byte[]> saved(String text) {
    return Stream.of(
        text.getBytes(UTF_8),
        ("\ufeff  " + text.replace("\n", "\r\n  ")).getBytes(UTF_8),
        ("\ufeff" + text).getBytes(StandardCharsets.UTF_16LE),
        text.getBytes(StandardCharsets.UTF_16));
  }

  @Test
  void everyFormOfATokenGivesItsBytes() throws Exception {
    byte[] token = new Device(256).sign(Device.claims());
    assertThat(Tokens.decode(token)).isEqualTo(token);
    for (byte[] file : spellings(token).stream().flatMap(FormsTest::saved).toList()) {
      assertThat(Tokens.decode(file)).isEqualTo(token);
    }
    assertThatThrownBy(() -> Tokens.decode(" \n".getBytes(UTF_8))).hasMessageContaining("empty");
    assertThatThrownBy(() -> Tokens.decode("[INF] token: d284".getBytes(UTF_8)))
        .hasMessageContaining("around it");
  }

  @ParameterizedTest
  @CsvSource({"256, -7, 256", "384, -35, 384", "521, -36, 512"})
  void everyFormOfAKeyVerifies(int bits, int algorithm, int hashBits) throws Exception {
    Device device = new Device(bits);
    byte[] token = device.sign(Device.header(algorithm), hashBits, Device.claims().EncodeToBytes());
    byte[] der = device.pair.getPublic().getEncoded();
    byte[] certificate = certificate(device.pair).getEncoded();
    int length = (bits + 7) / 8;
    byte[] point = Arrays.copyOfRange(der, der.length - 2 * length - 1, der.length);
    byte[] compressed = Arrays.copyOf(point, length + 1);
    compressed[0] = (byte) (2 + (point[2 * length] & 1));
    Base64.Encoder url = Base64.getUrlEncoder().withoutPadding();
    String key = pem("PUBLIC KEY", der);
    List<String> texts =
        new ArrayList<>(
            List.of(
                key,
                key.replace('\n', ' '),
                key.replaceFirst("-+\\s*$", ""),
                key.replace("END PUBLIC", "END EC PUBLIC"),
                "-----END CERTIFICATE-----\n" + key,
                key.replace("\n", "\\n"),
                "A note\n" + pem("EC PARAMETERS", new byte[9]) + pem("CERTIFICATE", certificate),
                "{\n\"kty\": \"EC\", \"crv\": \"P-%s\", \"x\": \"%s\", \"y\": \"%s\"}"
                    .formatted(
                        bits,
                        url.encodeToString(Arrays.copyOfRange(point, 1, length + 1)),
                        url.encodeToString(Arrays.copyOfRange(point, length + 1, point.length)))));
    texts.addAll(spellings(point));
    texts.addAll(spellings(der));
    Stream<byte[]> binary =
        Stream.of(der, certificate, point, compressed, Arrays.copyOfRange(point, 1, point.length));
    for (byte[] file : Stream.concat(binary, texts.stream().flatMap(FormsTest::saved)).toList()) {
      assertThat(Device.kinds(TokenVerifier.of(VerificationKey.parse(file)).verify(token, NONCE)))
          .isEmpty();
    }
  }

  @Test
  void onlyAJwkIsTakenForASecret() throws Exception {
    String jwk =
        "{\"kty\": \"oct\", \"k\": \"%s\"}"
            .formatted(Base64.getUrlEncoder().encodeToString(Device.SECRET));
    assertThat(
            TokenVerifier.of(VerificationKey.parse(jwk.getBytes(UTF_8)))
                .verify(Device.mac(Device.claims().EncodeToBytes()), NONCE)
                .isAccepted())
        .isTrue();
    assertThatThrownBy(() -> VerificationKey.parse(Device.SECRET)).isInstanceOf(PsaException.class);
    assertThatThrownBy(() -> VerificationKey.ofMacSecret(new byte[31]))
        .hasMessageContaining("at least 32");
  }

  @Test
  void aWrongKindOfKeyIsNamed() throws Exception {
    KeyPair pair = new Device(256).pair;
    String good = pem("PUBLIC KEY", pair.getPublic().getEncoded());
    Map<String, String> causes =
        Map.of(
            pem("PRIVATE KEY", pair.getPrivate().getEncoded()),
            "-pubout",
            good.substring(0, 100),
            "cut short",
            pem(
                "PUBLIC KEY",
                KeyPairGenerator.getInstance("Ed25519").generateKeyPair().getPublic().getEncoded()),
            "P-256",
            "04" + "11".repeat(64),
            "not a point",
            "{\"keys\": []}",
            "one key",
            "{\"a\": [" + "{},".repeat(30_000) + "{}]}",
            "too long",
            "{\"kty\": ",
            "JSON",
            "",
            "empty");
    causes.forEach(
        (text, cause) ->
            assertThatThrownBy(() -> VerificationKey.parse(text.getBytes(UTF_8)))
                .isInstanceOf(PsaException.class)
                .hasMessageContaining(cause));
  }

  @Test
  void aDamagedKeyIsRefusedOrTheSame() throws Exception {
    KeyPair pair = new Device(256).pair;
    Bytes id = VerificationKey.of(pair.getPublic()).instanceId();
    Random random = new Random(1);
    for (byte[] file : List.of(pair.getPublic().getEncoded(), certificate(pair).getEncoded())) {
      for (int i = 0; i < 2_000; i++) {
        byte[] damaged = file.clone();
        damaged[random.nextInt(file.length)] = (byte) random.nextInt(256);
        try {
          assertThat(VerificationKey.parse(damaged).instanceId()).isEqualTo(id);
        } catch (PsaException e) {
          assertThat(e.status()).isIn(Status.INVALID_ARGUMENT, Status.NOT_SUPPORTED);
        }
      }
    }
  }
}
