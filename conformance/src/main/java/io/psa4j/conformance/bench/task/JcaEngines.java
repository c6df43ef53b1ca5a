package io.psa4j.conformance.bench.task;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Security;
import java.security.Signature;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import org.bouncycastle.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A primitive through the JCA: the same calls for every provider, with keys of its own class. */
record JcaEngines(Workload workload, Provider provider, Key key, @Nullable PublicKey publicKey)
    implements Engine.Factory {
  static final int NONCE_LENGTH = 12;

  static JcaEngines of(Workload workload, Contender contender, Fixtures fixtures) throws Exception {
    KeyStore store =
        switch (contender) {
          case PSA, PSA_JAVA -> Fixtures.liveStore(fixtures.samples(), contender);
          case SOFTHSM -> SoftToken.open(fixtures);
          default -> null;
        };
    Provider provider =
        store != null
            ? store.getProvider()
            : contender == Contender.JDK
                ? Security.getProvider(workload.jdkProvider)
                : contender.library();
    requireService(workload, provider);

    Sample sample = workload.sample;
    Key key = fixtures.plainKey(sample);
    if (store != null) {
      if (!store.containsAlias(sample.name())) {
        store.setEntry(sample.name(), fixtures.entry(sample), Fixtures.protection());
      }
      key = store.getKey(sample.name(), null);
      Work.expect(key.getEncoded() == null, "a key that cannot be exported");
    }
    if (sample.isSecret()) {
      return new JcaEngines(workload, provider, key, null);
    }
    KeyFactory factory = KeyFactory.getInstance(sample.algorithm, provider);
    PublicKey plain = fixtures.identity(workload.publicSample()).certificate().getPublicKey();
    return new JcaEngines(
        workload,
        provider,
        store != null ? key : factory.generatePrivate(new PKCS8EncodedKeySpec(key.getEncoded())),
        factory.generatePublic(new X509EncodedKeySpec(plain.getEncoded())));
  }

  private static void requireService(Workload workload, Provider provider)
      throws GeneralSecurityException, Absent {
    try {
      switch (workload.kind) {
        case DIGEST -> MessageDigest.getInstance(workload.algorithm, provider);
        case MAC -> Mac.getInstance(workload.algorithm, provider);
        case SEAL -> Cipher.getInstance(workload.algorithm, provider);
        case SIGN, VERIFY -> Signature.getInstance(workload.algorithm, provider);
        case AGREE -> KeyAgreement.getInstance(workload.algorithm, provider);
      }
    } catch (NoSuchAlgorithmException e) {
      throw new Absent("it has no " + workload.algorithm);
    }
  }

  @Override
  public Engine create(byte[] signature) throws GeneralSecurityException {
    String algorithm = workload.algorithm;
    return switch (workload.kind) {
      case DIGEST -> MessageDigest.getInstance(algorithm, provider)::digest;
      case MAC -> {
        Mac mac = Mac.getInstance(algorithm, provider);
        yield input -> {
          mac.init(key);
          return mac.doFinal(input);
        };
      }
      case SEAL -> new Sealer(Cipher.getInstance(algorithm, provider));
      case SIGN -> {
        Signature signer = Signature.getInstance(algorithm, provider);
        yield input -> {
          signer.initSign((PrivateKey) key);
          signer.update(input);
          return signer.sign();
        };
      }
      case VERIFY -> {
        Signature verifier = Signature.getInstance(algorithm, provider);
        yield input -> {
          verifier.initVerify(publicKey);
          verifier.update(input);
          return verifier.verify(signature);
        };
      }
      case AGREE -> {
        KeyAgreement agreement = KeyAgreement.getInstance(algorithm, provider);
        yield input -> {
          agreement.init(key);
          agreement.doPhase(requireNonNull(publicKey), true);
          return agreement.generateSecret();
        };
      }
    };
  }

  /** Returns the parameters for the nonce at the start of an array. */
  AlgorithmParameterSpec parameters(byte[] nonce) {
    return workload == Workload.AES_GCM
        ? new GCMParameterSpec(128, nonce, 0, NONCE_LENGTH)
        : new IvParameterSpec(nonce, 0, NONCE_LENGTH);
  }

  /** Counts its nonces up from a random start. */
  private final class Sealer implements Engine {
    private final Cipher cipher;
    private final ByteBuffer nonce = ByteBuffer.allocate(NONCE_LENGTH);

    Sealer(Cipher cipher) {
      this.cipher = cipher;
      new SecureRandom().nextBytes(nonce.array());
    }

    @Override
    public byte[] apply(byte[] input) throws GeneralSecurityException {
      nonce.putLong(0, nonce.getLong(0) + 1);
      cipher.init(Cipher.ENCRYPT_MODE, key, parameters(nonce.array()));
      return cipher.doFinal(input);
    }

    @Override
    public byte[] framed(byte[] output) {
      return Arrays.concatenate(nonce.array(), output);
    }
  }
}
