package io.psa4j.attestation;

import static io.psa4j.attestation.Device.NONCE;
import static io.psa4j.attestation.Device.kinds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.upokecenter.cbor.CBORObject;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.attestation.Finding.Kind;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class VerifierTest {
  private static final byte[] PAYLOAD = Device.claims().EncodeToBytes();

  private static Appraisal appraise(CBORObject claims) throws GeneralSecurityException {
    return Device.macVerifier().verify(Device.mac(claims.EncodeToBytes()), NONCE);
  }

  private static void assertNames(Claim claim, Appraisal appraisal) {
    assertThat(kinds(appraisal)).containsExactly(Kind.INVALID_CLAIM);
    assertThat(appraisal.findings().get(0).claim()).contains(claim);
    assertThat(appraisal.findings().get(0).message()).contains(claim.toString());
  }

  @ParameterizedTest
  @EnumSource
  void everyProfileGivesTheSameTypedClaims(Profile profile) throws Exception {
    CBORObject sent =
        Device.claims(profile)
            .Add(-70000, CBORObject.NewArray().Add(1).Add("two").Add(CBORObject.Null))
            .Add("name", true);
    VerifiedClaims claims = appraise(sent).claims().orElseThrow();
    assertThat(claims.profile()).isEqualTo(profile);
    assertThat(claims.nonce().toByteArray()).isEqualTo(NONCE);
    assertThat(claims.instanceId().toByteArray()).isEqualTo(Device.INSTANCE_ID);
    assertThat(claims.implementationId().toByteArray()).isEqualTo(Device.filled(32, 3));
    assertThat(claims.bootSeed()).contains(Bytes.of(Device.filled(32, 4)));
    assertThat(claims.clientId()).isEqualTo(-3);
    assertThat(claims.lifecycle()).isEqualTo(Lifecycle.SECURED);
    assertThat(claims.lifecycleCode()).isEqualTo(0x3005);
    assertThat(claims.certificationReference()).contains("1234567890123-12345");
    assertThat(claims.verificationService()).contains("there");
    assertThat(claims.softwareComponents())
        .containsExactly(
            new SoftwareComponent(
                Bytes.of(Device.MEASUREMENT),
                Bytes.of(Device.SIGNER),
                Optional.of("BL"),
                Optional.of("1.2"),
                Optional.empty()));
    assertThat(claims.otherClaims())
        .isUnmodifiable()
        .isEqualTo(
            Map.of(
                -70000L,
                List.of(1L, "two", new RawCbor(Bytes.of(new byte[] {(byte) 0xf6}))),
                "name",
                true));
  }

  @ParameterizedTest
  @EnumSource
  void aClaimThatIsRemovedOrMistypedIsNamed(Profile profile) throws Exception {
    Set<Claim> optional =
        EnumSet.of(
            Claim.CERTIFICATION_REFERENCE,
            Claim.VERIFICATION_SERVICE,
            profile == Profile.PSA_IOT_1 ? Claim.PROFILE : Claim.BOOT_SEED);
    for (Claim claim : Claim.values()) {
      CBORObject label = CBORObject.FromObject(claim.label(profile));
      CBORObject claims = Device.claims(profile);
      CBORObject good = claims.get(label);
      assertThat(claims.Remove(label)).isTrue();
      if (optional.contains(claim)) {
        assertThat(kinds(appraise(claims))).isEmpty();
      } else {
        assertNames(claim, appraise(claims));
      }
      for (Object wrong :
          List.of(
              "",
              new byte[1],
              1L << 32 | 0x3000,
              12288.0,
              true,
              CBORObject.Null,
              CBORObject.NewMap(),
              CBORObject.NewArray().Add(good),
              good.WithTag(99))) {
        Appraisal appraisal = appraise(claims.Set(label, wrong));
        assertNames(claim, appraisal);
        assertThat(appraisal.findings().get(0).profile()).contains(profile);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2394, 0, CLIENT_ID",
    "2394, 2147483648, CLIENT_ID",
    "2395, 0x3100, LIFECYCLE",
    "2395, 0x7000, LIFECYCLE",
    "2395, -4096, LIFECYCLE"
  })
  void aNumberOutOfRangeIsNamed(int label, long value, Claim claim) throws Exception {
    assertNames(claim, appraise(Device.claims().Set(CBORObject.FromObject(label), value)));
  }

  @ParameterizedTest
  @CsvSource({
    "256, -7, 256, true",
    "384, -35, 384, true",
    "521, -36, 512, true",
    "256, -36, 512, false",
    "384, -7, 256, false",
    "256, -8, 256, false"
  })
  void theAlgorithmMustFitTheCurve(int bits, int algorithm, int hashBits, boolean fits)
      throws Exception {
    Device device = new Device(bits);
    assertThat(
            kinds(
                device
                    .verifier()
                    .verify(device.sign(Device.header(algorithm), hashBits, PAYLOAD), NONCE)))
        .isEqualTo(fits ? List.of() : List.of(Kind.WRONG_ALGORITHM));
  }

  @ParameterizedTest
  @CsvSource({
    "5, 256, 32,",
    "6, 384, 48,",
    "7, 512, 64,",
    "4, 256, 8, WRONG_ALGORITHM",
    "5, 256, 8, BAD_SIGNATURE",
    "5, 256, 0, BAD_SIGNATURE",
    "-7, 256, 32, WRONG_ALGORITHM"
  })
  void onlyAWholeTagPasses(int algorithm, int hashBits, int length, Kind expected)
      throws Exception {
    assertThat(
            kinds(
                Device.macVerifier()
                    .verify(
                        Device.mac(algorithm, hashBits, length, Device.SECRET, PAYLOAD), NONCE)))
        .isEqualTo(expected == null ? List.of() : List.of(expected));
  }

  @Test
  void aPublicKeyIsNeverAMacsSecret() throws Exception {
    Device device = new Device(256);
    byte[] forged = Device.mac(5, 256, 32, device.pair.getPublic().getEncoded(), PAYLOAD);
    assertThat(kinds(device.verifier().verify(forged, NONCE)))
        .containsExactly(Kind.WRONG_ALGORITHM);
  }

  @Test
  void testModeTagsAndSignaturesNeverPass() throws Exception {
    MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
    byte[] tag = sha256.digest(Device.input("MAC0", Device.header(5), PAYLOAD));
    assertThat(
            kinds(
                Device.macVerifier()
                    .verify(Device.envelope(17, Device.header(5), PAYLOAD, tag), NONCE)))
        .containsExactly(Kind.BAD_SIGNATURE);
    byte[] hash = sha256.digest(Device.input("Signature1", Device.header(-7), PAYLOAD));
    byte[] twice = ByteBuffer.allocate(64).put(hash).put(hash).array();
    assertThat(
            kinds(
                new Device(256)
                    .verifier()
                    .verify(Device.envelope(18, Device.header(-7), PAYLOAD, twice), NONCE)))
        .containsExactly(Kind.BAD_SIGNATURE);
  }

  @Test
  void theHeaderIsCheckedAsItWasSent() throws Exception {
    Device device = new Device(256);
    byte[] longForm = HexFormat.of().parseHex("a118013806");
    CBORObject token = CBORObject.DecodeFromBytes(device.sign(longForm, 256, PAYLOAD));
    assertThat(kinds(device.verifier().verify(token.EncodeToBytes(), NONCE))).isEmpty();
    assertThat(kinds(device.verifier().verify(token.Untag().EncodeToBytes(), NONCE)))
        .containsExactly(Kind.MALFORMED_TOKEN);
    token.set(0, CBORObject.FromObject(Device.header(-7)));
    assertThat(kinds(device.verifier().verify(token.EncodeToBytes(), NONCE)))
        .containsExactly(Kind.BAD_SIGNATURE);

    CBORObject unprotected = CBORObject.DecodeFromBytes(device.sign(new byte[0], 256, PAYLOAD));
    unprotected.get(1).Add(1, -7);
    assertThat(device.verifier().verify(unprotected.EncodeToBytes(), NONCE).toString())
        .contains("unprotected");
    byte[] critical = CBORObject.NewMap().Add(1, -7).Add(2, List.of(99)).Add(99, 0).EncodeToBytes();
    assertThat(device.verifier().verify(device.sign(critical, 256, PAYLOAD), NONCE).toString())
        .contains("critical");
  }

  @Test
  void everyFindingIsListed() throws Exception {
    byte[] token =
        new Device(256)
            .sign(
                Device.claims()
                    .Set(CBORObject.FromObject(2395), 0x5000)
                    .Set(CBORObject.FromObject(2394), 0));
    TokenVerifier strict =
        new Device(256).verifier().withReferenceValues(ReferenceValues.of(List.of()));
    assertThat(kinds(strict.verify(token, new byte[32])))
        .containsExactly(
            Kind.BAD_SIGNATURE,
            Kind.INVALID_CLAIM,
            Kind.WRONG_NONCE,
            Kind.UNACCEPTABLE_LIFECYCLE,
            Kind.UNKNOWN_MEASUREMENT);
  }

  @ParameterizedTest
  @CsvSource({
    "0x0001, false",
    "0x1000, false",
    "0x2000, false",
    "0x30ff, true",
    "0x4000, true",
    "0x5000, false",
    "0x6000, false"
  })
  void twoLifecyclesAreTrustedUnlessOthersAreChosen(int code, boolean trusted) throws Exception {
    byte[] token =
        Device.mac(Device.claims().Set(CBORObject.FromObject(2395), code).EncodeToBytes());
    assertThat(Device.macVerifier().verify(token, NONCE).isAccepted()).isEqualTo(trusted);
    assertThat(
            Device.macVerifier()
                .withLifecycles(Set.of(Lifecycle.PSA_ROT_PROVISIONING))
                .verify(token, NONCE)
                .isAccepted())
        .isEqualTo(code == 0x2000);
  }

  @Test
  void keysAreFoundByInstanceIdAndAForgeryUsesNoNonceUp() throws Exception {
    Device device = new Device(256);
    Map<Bytes, VerificationKey> keys =
        Map.of(Bytes.of(Device.INSTANCE_ID), VerificationKey.of(device.pair.getPublic()));
    TokenVerifier verifier = TokenVerifier.of(id -> Optional.ofNullable(keys.get(id)));
    Set<Bytes> open = new HashSet<>(Set.of(Bytes.of(NONCE)));
    byte[] otherId = Device.INSTANCE_ID.clone();
    otherId[32] = 0;

    assertThat(
            kinds(
                verifier.verify(
                    device.sign(Device.claims().Set(CBORObject.FromObject(256), otherId)),
                    open::remove)))
        .containsExactly(Kind.UNKNOWN_KEY);
    assertThat(kinds(verifier.verify(new Device(256).sign(Device.claims()), open::remove)))
        .containsExactly(Kind.BAD_SIGNATURE);
    byte[] token = device.sign(Device.claims());
    assertThat(kinds(verifier.verify(token, open::remove))).isEmpty();
    assertThat(kinds(verifier.verify(token, open::remove))).containsExactly(Kind.WRONG_NONCE);
  }

  private static ReferenceValues references(String entries) throws PsaException {
    return ReferenceValues.parse(
        "{\"software-components\": ["
            + entries
                .replace('`', '"')
                .replace("MEASURED", Bytes.of(Device.MEASUREMENT).toString())
                .replace("SIGNER", Base64.getEncoder().encodeToString(Device.SIGNER))
                .replace("OTHER", "ee".repeat(32))
            + "]}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {`measurement`: `MEASURED`} |
          {`signer-id`: `SIGNER`, `type`: `BL`, `version`: `1.2`} |
          {`measurement`: `OTHER`}, {`measurement`: `MEASURED`, `signer-id`: `SIGNER`} |
          {`measurement`: `OTHER`, `signer-id`: `SIGNER`} | UNKNOWN_MEASUREMENT
          {`measurement`: `MEASURED`, `type`: `App`} | UNKNOWN_MEASUREMENT
          {`signer-id`: `SIGNER`, `version`: `1.3`} | UNKNOWN_MEASUREMENT
          {`measurement`: `MEASURED`, `signer-id`: `OTHER`} | UNKNOWN_SIGNER
          """)
  void aComponentNeedsEveryValueOfOneEntry(String entries, Kind expected) throws Exception {
    assertThat(
            kinds(
                Device.macVerifier()
                    .withReferenceValues(references(entries))
                    .verify(Device.mac(PAYLOAD), NONCE)))
        .isEqualTo(expected == null ? List.of() : List.of(expected));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {`measurment`: `MEASURED`, `signer-id`: `SIGNER`} | measurment
          {`type`: `BL`} | any software
          {`measurement`: `abcd`} | 32, 48 or 64
          {`measurement`: `MEASURED`, `version`: 1.2} | quotes
          {`measurement`: `MEASURED`}, | line 1
          """)
  void aMistakeInTheReferenceValuesIsNamed(String entries, String cause) {
    assertThatThrownBy(() -> references(entries))
        .isInstanceOf(PsaException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void sayingThatNothingWasMeasuredDoesNotSatisfyReferenceValues() throws Exception {
    CBORObject claims = Device.claims(Profile.PSA_IOT_1).Add(-75007, 1);
    assertNames(Claim.SOFTWARE_COMPONENTS, appraise(claims));
    claims.Remove(CBORObject.FromObject(-75006));
    assertThat(kinds(appraise(claims))).isEmpty();
    assertThat(
            kinds(
                Device.macVerifier()
                    .withReferenceValues(references("{`signer-id`: `SIGNER`}"))
                    .verify(Device.mac(claims.EncodeToBytes()), NONCE)))
        .containsExactly(Kind.UNKNOWN_MEASUREMENT);
  }
}
