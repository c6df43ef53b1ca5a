package io.psa4j.conformance.bench.task;

import com.google.crypto.tink.AccessesPartialKey;
import com.google.crypto.tink.Aead;
import com.google.crypto.tink.InsecureSecretKeyAccess;
import com.google.crypto.tink.KeysetHandle;
import com.google.crypto.tink.Mac;
import com.google.crypto.tink.PublicKeySign;
import com.google.crypto.tink.PublicKeyVerify;
import com.google.crypto.tink.RegistryConfiguration;
import com.google.crypto.tink.aead.AeadConfig;
import com.google.crypto.tink.aead.ChaCha20Poly1305Key;
import com.google.crypto.tink.subtle.AesGcmJce;
import com.google.crypto.tink.subtle.EcdsaSignJce;
import com.google.crypto.tink.subtle.EcdsaVerifyJce;
import com.google.crypto.tink.subtle.Ed25519Sign;
import com.google.crypto.tink.subtle.EllipticCurves;
import com.google.crypto.tink.subtle.EllipticCurves.EcdsaEncoding;
import com.google.crypto.tink.subtle.Enums.HashType;
import com.google.crypto.tink.subtle.PrfHmacJce;
import com.google.crypto.tink.subtle.PrfMac;
import com.google.crypto.tink.subtle.RsaSsaPkcs1SignJce;
import com.google.crypto.tink.subtle.X25519;
import com.google.crypto.tink.util.SecretBytes;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.PublicKey;
import java.security.Security;
import java.security.interfaces.ECPrivateKey;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.EdECPrivateKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.interfaces.XECPrivateKey;
import java.util.Arrays;

/** A primitive through Tink's own classes. They are thread-safe, and choose their own nonces. */
final class TinkEngines {
  private static final byte[] NO_DATA = {};

  private TinkEngines() {}

  static Engine.Factory of(Workload workload, Fixtures fixtures) throws Exception {
    Work.expect(Security.getProvider("Conscrypt") == null, "Tink to find no Conscrypt");
    Key key = fixtures.plainKey(workload.sample);
    return switch (workload) {
      case SHA_256 -> throw new Absent("it has no " + workload.algorithm);
      case HMAC -> {
        Mac mac = new PrfMac(new PrfHmacJce("HMACSHA256", key), 32);
        yield unused -> mac::computeMac;
      }
      case AES_GCM -> sealing(new AesGcmJce(key.getEncoded()));
      case CHACHA20_POLY1305 -> sealing(chaCha(key));
      case P256_SIGN ->
          signing(new EcdsaSignJce((ECPrivateKey) key, HashType.SHA256, EcdsaEncoding.DER));
      case P256_VERIFY ->
          verifying(
              new EcdsaVerifyJce(
                  (ECPublicKey) publicKey(workload, fixtures), HashType.SHA256, EcdsaEncoding.DER));
      case P256_ECDH -> {
        ECPublicKey peer = (ECPublicKey) publicKey(workload, fixtures);
        yield unused -> input -> EllipticCurves.computeSharedSecret((ECPrivateKey) key, peer);
      }
      case X25519 -> {
        byte[] scalar = ((XECPrivateKey) key).getScalar().orElseThrow();
        byte[] encoded = publicKey(workload, fixtures).getEncoded();
        byte[] peer = Arrays.copyOfRange(encoded, encoded.length - 32, encoded.length);
        yield unused -> input -> X25519.computeSharedSecret(scalar, peer);
      }
      case ED25519_SIGN ->
          signing(new Ed25519Sign(((EdECPrivateKey) key).getBytes().orElseThrow()));
      case RSA_SIGN -> signing(new RsaSsaPkcs1SignJce((RSAPrivateCrtKey) key, HashType.SHA256));
    };
  }

  private static PublicKey publicKey(Workload workload, Fixtures fixtures) throws Exception {
    return fixtures.identity(workload.publicSample()).certificate().getPublicKey();
  }

  /** Tink has two implementations, and a keyset gets the one that it prefers. */
  @AccessesPartialKey
  private static Aead chaCha(Key key) throws GeneralSecurityException {
    AeadConfig.register();
    SecretBytes secret = SecretBytes.copyFrom(key.getEncoded(), InsecureSecretKeyAccess.get());
    return KeysetHandle.newBuilder()
        .addEntry(
            KeysetHandle.importKey(ChaCha20Poly1305Key.create(secret)).withRandomId().makePrimary())
        .build()
        .getPrimitive(RegistryConfiguration.get(), Aead.class);
  }

  private static Engine.Factory sealing(Aead aead) {
    return unused -> input -> aead.encrypt(input, NO_DATA);
  }

  private static Engine.Factory signing(PublicKeySign signer) {
    return unused -> signer::sign;
  }

  private static Engine.Factory verifying(PublicKeyVerify verifier) {
    return signature ->
        input -> {
          try {
            verifier.verify(signature, input);
            return true;
          } catch (GeneralSecurityException e) {
            return false;
          }
        };
  }
}
