package io.psa4j.conformance.bench;

import com.upokecenter.cbor.CBORObject;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.attestation.Bytes;
import io.psa4j.attestation.Claim;
import io.psa4j.attestation.Profile;
import io.psa4j.attestation.ReferenceValues;
import io.psa4j.attestation.TokenVerifier;
import io.psa4j.attestation.UnverifiedClaims;
import io.psa4j.attestation.VerificationKey;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.cose.CoseAlgorithm;
import io.psa4j.internal.cose.CoseMessage;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaKeys;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Measures appraising a token beside the bare check of its signature, with the same key. */
public final class TokenBenchmark {
  private static final int WARM_UP = 20_000;
  private static final int ROUNDS = 20_000;
  private static final double TARGET = 1.3;

  private TokenBenchmark() {}

  /** Prints a table, and exits with 1 if a signed token misses the target. */
  public static void main(String[] arguments) throws PsaException {
    System.out.println("| Algorithm | Appraisal, against the bare check |");
    System.out.println("|---|---|");
    boolean met = true;
    for (CoseAlgorithm algorithm :
        List.of(CoseAlgorithm.ES256, CoseAlgorithm.ES384, CoseAlgorithm.HS256)) {
      double ratio = measure(algorithm);
      System.out.printf(Locale.ROOT, "| %s | %.2f |%n", algorithm, ratio);
      met &= ratio <= TARGET || algorithm.isMac();
    }
    System.out.println(
        met ? "Signed tokens meet their target." : "A signed token misses its target.");
    System.exit(met ? 0 : 1);
  }

  private static double measure(CoseAlgorithm algorithm) throws PsaException {
    PsaCrypto crypto = PsaCrypto.create();
    boolean mac = algorithm.isMac();
    Algorithm psa = algorithm.psa();
    KeyAttributes attributes = mac ? algorithm.key().withBits(256) : algorithm.key();
    PsaKey key =
        crypto.generateKey(
            attributes
                .withAlgorithm(psa)
                .withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.VERIFY_MESSAGE, KeyUsage.EXPORT));
    VerificationKey known =
        mac
            ? VerificationKey.ofMacSecret(crypto.exportKey(key))
            : VerificationKey.of(PsaKeys.publicKey(key));

    byte[] nonce = crypto.generateRandom(32);
    byte[] payload = payload(known.instanceId(), nonce);
    byte[] token = CoseMessage.create(key, algorithm, payload);
    byte[] signature =
        mac
            ? crypto.mac().compute(key, psa, payload)
            : crypto.signature().signMessage(key, psa, payload);
    Map<Bytes, VerificationKey> devices = Map.of(known.instanceId(), known);
    TokenVerifier verifier =
        TokenVerifier.of(id -> Optional.ofNullable(devices.get(id)))
            .withReferenceValues(
                ReferenceValues.of(UnverifiedClaims.parse(token).softwareComponents()));

    long[] whole = new long[ROUNDS];
    long[] bare = new long[ROUNDS];
    for (int round = -WARM_UP; round < ROUNDS; round++) {
      long start = System.nanoTime();
      if (verifier.verify(token, nonce).claims().isEmpty()) {
        throw new IllegalStateException("The token was refused.");
      }
      long middle = System.nanoTime();
      if (mac) {
        crypto.mac().verify(key, psa, payload, signature);
      } else {
        crypto.signature().verifyMessage(key, psa, payload, signature);
      }
      bare[Math.max(0, round)] = System.nanoTime() - middle;
      whole[Math.max(0, round)] = middle - start;
    }
    return SliceBenchmark.median(whole) / SliceBenchmark.median(bare);
  }

  /** Returns claims of the usual size, with two components. */
  private static byte[] payload(Bytes instanceId, byte[] nonce) {
    Map<Claim, Object> claims =
        Map.of(
            Claim.PROFILE,
            Profile.RFC_9783.id(),
            Claim.NONCE,
            nonce,
            Claim.INSTANCE_ID,
            instanceId.toByteArray(),
            Claim.IMPLEMENTATION_ID,
            nonce,
            Claim.CLIENT_ID,
            -1,
            Claim.LIFECYCLE,
            Lifecycle.SECURED.code(),
            Claim.BOOT_SEED,
            nonce,
            Claim.CERTIFICATION_REFERENCE,
            "1234567890123-12345",
            Claim.VERIFICATION_SERVICE,
            "verifier.example",
            Claim.SOFTWARE_COMPONENTS,
            Stream.of("SPE", "NSPE")
                .map(type -> Map.of(1, type, 2, nonce, 4, "1.0.0", 5, nonce, 6, "sha-256"))
                .toList());
    CBORObject map = CBORObject.NewMap();
    claims.forEach((claim, value) -> map.Add(claim.label(Profile.RFC_9783), value));
    return map.EncodeToBytes();
  }
}
