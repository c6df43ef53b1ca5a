package io.psa4j.attestation;

import static org.assertj.core.api.Assertions.assertThat;

import com.upokecenter.cbor.CBORObject;
import io.psa4j.PsaException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Makes tokens with the JDK's cryptography and labels written out, apart from the code under test.
 */
final class Device {
  static final byte[] NONCE = filled(32, 7);
  static final byte[] INSTANCE_ID = filled(33, 1);
  static final byte[] MEASUREMENT = filled(32, 2);
  static final byte[] SIGNER = filled(32, 5);
  static final byte[] SECRET = filled(64, 9);

  final KeyPair pair;

  Device(int bits) throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(bits);
    pair = generator.generateKeyPair();
  }

  static byte[] filled(int length, int value) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) value);
    return bytes;
  }

  static CBORObject claims(Profile profile) {
    CBORObject components =
        CBORObject.NewArray()
            .Add(CBORObject.NewMap().Add(1, "BL").Add(2, MEASUREMENT).Add(4, "1.2").Add(5, SIGNER));
    if (profile == Profile.PSA_IOT_1) {
      return CBORObject.NewMap()
          .Add(-75000, "PSA_IOT_PROFILE_1")
          .Add(-75001, -3)
          .Add(-75002, 0x3005)
          .Add(-75003, filled(32, 3))
          .Add(-75004, filled(32, 4))
          .Add(-75005, "1234567890123-12345")
          .Add(-75006, components)
          .Add(-75008, NONCE)
          .Add(-75009, INSTANCE_ID)
          .Add(-75010, "there");
    }
    boolean rfc = profile == Profile.RFC_9783;
    return CBORObject.NewMap()
        .Add(265, rfc ? "tag:psacertified.org,2023:psa#tfm" : "http://arm.com/psa/2.0.0")
        .Add(2394, -3)
        .Add(2395, 0x3005)
        .Add(2396, filled(32, 3))
        .Add(rfc ? 268 : 2397, filled(32, 4))
        .Add(2398, "1234567890123-12345")
        .Add(2399, components)
        .Add(10, NONCE)
        .Add(256, INSTANCE_ID)
        .Add(2400, "there");
  }

  static CBORObject claims() {
    return claims(Profile.RFC_9783);
  }

  static byte[] header(int algorithm) {
    return CBORObject.NewMap().Add(1, algorithm).EncodeToBytes();
  }

  static byte[] input(String context, byte[] header, byte[] payload) {
    return CBORObject.NewArray()
        .Add(context)
        .Add(header)
        .Add(new byte[0])
        .Add(payload)
        .EncodeToBytes();
  }

  static byte[] envelope(int tag, byte[] header, byte[] payload, byte[] signature) {
    return CBORObject.NewArray()
        .Add(header)
        .Add(CBORObject.NewMap().Add(4, new byte[] {'i', 'd'}))
        .Add(payload)
        .Add(signature)
        .WithTag(tag)
        .EncodeToBytes();
  }

  byte[] sign(byte[] header, int hashBits, byte[] payload) throws GeneralSecurityException {
    Signature signer = Signature.getInstance("SHA" + hashBits + "withECDSAinP1363Format");
    signer.initSign(pair.getPrivate());
    signer.update(input("Signature1", header, payload));
    return envelope(18, header, payload, signer.sign());
  }

  byte[] sign(CBORObject claims) throws GeneralSecurityException {
    return sign(header(-7), 256, claims.EncodeToBytes());
  }

  static byte[] mac(int algorithm, int hashBits, int tagLength, byte[] secret, byte[] payload)
      throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA" + hashBits);
    mac.init(new SecretKeySpec(secret, "HMAC"));
    return envelope(
        17,
        header(algorithm),
        payload,
        Arrays.copyOf(mac.doFinal(input("MAC0", header(algorithm), payload)), tagLength));
  }

  static byte[] mac(byte[] payload) throws GeneralSecurityException {
    return mac(5, 256, 32, SECRET, payload);
  }

  TokenVerifier verifier() throws PsaException {
    return TokenVerifier.of(VerificationKey.of(pair.getPublic()));
  }

  static TokenVerifier macVerifier() throws PsaException {
    return TokenVerifier.of(VerificationKey.ofMacSecret(SECRET));
  }

  static List<Finding.Kind> kinds(Appraisal appraisal) {
    assertThat(appraisal.claims().isPresent()).isEqualTo(appraisal.findings().isEmpty());
    return appraisal.findings().stream().map(Finding::kind).toList();
  }
}
