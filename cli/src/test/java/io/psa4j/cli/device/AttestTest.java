package io.psa4j.cli.device;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.psa4j.attestation.AttestationKey;
import io.psa4j.attestation.Attester;
import io.psa4j.attestation.SoftwareComponent;
import io.psa4j.attestation.TokenAlgorithm;
import io.psa4j.cli.Machine;
import io.psa4j.cli.Main;
import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.interfaces.ECPrivateKey;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.junit.jupiter.api.Test;

class AttestTest extends OnAMachine {
  private static final String NONCE = "ab".repeat(32);

  private Path publicKey() throws IOException {
    return Files.writeString(machine.path("key.pem"), machine.psa("attest", "key").done());
  }

  private Path token(Object... more) {
    Path token = machine.path("token.cbor");
    machine
        .psa(new String[] {"attest", "token", "--nonce", NONCE, "--out", token.toString()}, more)
        .done();
    return token;
  }

  private static JsonObject json(Outcome outcome) {
    return JsonParser.parseString(outcome.out()).getAsJsonObject();
  }

  @Test
  void aTokenIsIssuedAndVerifiedWithoutAStore() throws Exception {
    machine.psa("attest", "init").done();
    Path key = publicKey();
    Path app = Files.writeString(machine.path("app"), "version 1");
    Path token = token("--measure", app, "--profile", "PSA_IOT_PROFILE_1");
    assertThat(Machine.bare("attest", "verify", "--key", key, "--nonce", NONCE, token).done())
        .contains("PSA_IOT_PROFILE_1", NONCE, "SECURED", "Accepted.")
        .doesNotContain("old token");
    assertThat(Machine.bare("attest", "verify", "--key", key, token).done()).contains("old token");

    JsonObject references = new JsonObject();
    references.add(
        "software-components",
        json(Machine.bare("attest", "show", "--json", token))
            .getAsJsonObject("claims")
            .get("software-components"));
    Path file =
        Files.writeString(
            machine.path("references.json"), references.toString(), StandardCharsets.UTF_16);
    Machine.bare("attest", "verify", "--key", key, "--reference-values", file, token).done();

    Files.writeString(app, "version 2");
    Outcome refused =
        Machine.bare(
            "attest",
            "verify",
            "--json",
            "--key",
            key,
            "--nonce",
            "cd".repeat(32),
            "--lifecycle",
            "provisioning",
            "--reference-values",
            file,
            token("--measure", app));
    assertThat(refused.exit()).isEqualTo(1);
    assertThat(json(refused).get("accepted").getAsBoolean()).isFalse();
    assertThat(json(refused).getAsJsonArray("findings").asList())
        .map(each -> each.getAsJsonObject().get("kind").getAsString())
        .containsExactly("wrong-nonce", "unacceptable-lifecycle", "unknown-measurement");

    Outcome prose =
        Machine.bare(
            "attest", "verify", "--json", "--key", key, Files.writeString(app, "Not a token!"));
    assertThat(prose.exit()).isEqualTo(1);
    assertThat(prose.out()).contains("malformed-token");
  }

  @Test
  void aSecretIsInjectedAndNeverShown() throws Exception {
    String hex = "5e".repeat(48);
    Path secret = Files.writeString(machine.path("secret"), hex + "\n");
    machine.psa("attest", "init", "--algorithm", "hs384").wrongUsage("--import");
    assertThat(machine.psa("attest", "init", "--algorithm", "hs384", "--import", secret).done())
        .doesNotContain(hex);
    machine.psa("attest", "key").refused("no public key");
    Path token =
        Files.writeString(
            machine.path("token.hex"), machine.psa("attest", "token", "--nonce", NONCE).done());
    Machine.bare("attest", "verify", "--mac-key", secret, token).done();
    assertThat(Machine.bare("attest", "verify", "--key", secret, token).refused("--mac-key").err())
        .doesNotContain(hex);
  }

  @Test
  void aPrivateKeyIsInjectedOnceAndSurvivesABackup() throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(384);
    KeyPair pair = generator.generateKeyPair();
    PrivateKeyInfo info = PrivateKeyInfo.getInstance(pair.getPrivate().getEncoded());
    ASN1Encodable curve = info.getPrivateKeyAlgorithm().getParameters();
    byte[] sec1 =
        new org.bouncycastle.asn1.sec.ECPrivateKey(
                384, ((ECPrivateKey) pair.getPrivate()).getS(), curve)
            .getEncoded();
    Path file =
        Files.writeString(
            machine.path("private.pem"),
            "-----BEGIN EC PRIVATE KEY-----\n"
                + Base64.getMimeEncoder().encodeToString(sec1)
                + "\n-----END EC PRIVATE KEY-----");
    machine.psa("attest", "init", "--import", file).refused("P-384");
    assertThat(machine.store).doesNotExist();
    machine.psa("attest", "init", "--algorithm", "ES384", "--import", file).done();
    machine.psa("attest", "init").refused("already has");
    assertThat(machine.json("list")).isEmpty();

    machine.psa("backup", machine.path("backup")).done();
    Machine other = anotherMachine();
    other.psa("restore", machine.path("backup")).done();
    assertThat(other.psa("attest", "key").done().replaceAll("\\s", ""))
        .contains(Base64.getEncoder().encodeToString(pair.getPublic().getEncoded()));
  }

  @Test
  void aTokensTextCannotSteerTheTerminal() throws Exception {
    String text = "\u001b[2J\nAccepted.\u202e";
    Path token = machine.path("token");
    try (PsaStore store = machine.open()) {
      AttestationKey.generate(store, TokenAlgorithm.ES256);
      SoftwareComponent component =
          new SoftwareComponent(
              SoftwareComponent.UNSIGNED,
              SoftwareComponent.UNSIGNED,
              Optional.of(text),
              Optional.of(text),
              Optional.of(text));
      Files.write(
          token,
          Attester.of(store)
              .withVerificationService(text)
              .withComponents(List.of(component))
              .withClaim(-70000, Map.of(text, List.of(text, Double.NaN)))
              .token(new byte[32]));
    }
    String table = Machine.bare("attest", "show", token).done();
    assertThat(table)
        .contains("\\u001b[2J", "Not verified")
        .doesNotContain("\u001b", "\u202e", "\nAccepted");
    Outcome json = Machine.bare("attest", "show", "--json", token);
    assertThat(json.out()).doesNotContain("\u001b", "\u202e");
    assertThat(json(json).getAsJsonObject("claims").get("verification-service").getAsString())
        .isEqualTo(text);
  }

  @Test
  void theLongestTextIsShownInASmallHeap() throws Exception {
    String text = "\u0001\u202e".repeat(250_000);
    Path token = machine.path("token");
    try (PsaStore store = machine.open()) {
      AttestationKey.generate(store, TokenAlgorithm.ES256);
      Files.write(token, Attester.of(store).withVerificationService(text).token(new byte[32]));
    }
    assertThat(inASmallHeap("show", token.toString()))
        .hasSizeLessThan(20_000)
        .contains("--json prints it whole");
    JsonObject all =
        JsonParser.parseString(inASmallHeap("show", "--json", token.toString())).getAsJsonObject();
    assertThat(all.getAsJsonObject("claims").get("verification-service").getAsString())
        .isEqualTo(text);
  }

  private static String inASmallHeap(String... arguments) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx20m",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "attest");
    builder.command().addAll(List.of(arguments));
    Process child = builder.redirectError(ProcessBuilder.Redirect.DISCARD).start();
    byte[] output = child.getInputStream().readAllBytes();
    assertThat(child.waitFor()).isZero();
    return new String(output, StandardCharsets.US_ASCII);
  }

  @Test
  void aPublicKeyIsNeverTakenForASecret() throws Exception {
    machine.psa("attest", "init", "--algorithm", "ES384").done();
    Path pem = publicKey();
    Path der =
        Files.write(
            machine.path("key.der"),
            Base64.getMimeDecoder().decode(Files.readString(pem).replaceAll("-----.*-----", "")));
    Path token = token();
    for (Path key : List.of(pem, der)) {
      Machine.bare("attest", "verify", "--mac-key", key, token).refused("public key");
      machine.psa("attest", "init", "--algorithm", "HS256", "--import", key).refused("public key");
    }
    Machine.bare("attest", "verify", "--key", pem, "--reference-values", folder, token)
        .refused("Name a file");
  }

  @Test
  void mistakesAreNamedAndNothingIsLost() throws Exception {
    Machine.bare("attest").wrongUsage("verify");
    Machine.bare("attest", "verify", "token").wrongUsage("--key");
    Machine.bare("attest", "token", "--nonce", "abcd").wrongUsage("32, 48 or 64");
    Machine.bare("attest", "show", folder.resolve("missing")).refused("no such file");
    Machine.bare("attest", "show", folder).refused("directory");
    machine.psa("attest", "key").refused("There is no");
    machine.psa("init").done();
    machine
        .follow(machine.psa("attest", "key").refused("no attestation key").step("attest"))
        .done();
    Path precious = Files.writeString(machine.path("precious"), "the only copy");
    machine.psa("attest", "token", "--nonce", NONCE, "--out", precious).refused("--yes");
    assertThat(precious).hasContent("the only copy");
  }
}
