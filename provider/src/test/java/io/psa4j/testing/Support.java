package io.psa4j.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.wiring.Host;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.util.Date;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** What the tests of several packages share. */
public final class Support {
  private Support() {}

  public static char[] password() {
    return "correct horse".toCharArray();
  }

  public static Settings settings(Path folder) {
    return Settings.of(
        Map.of(
            "psa.store",
            folder.resolve("store").toString(),
            "psa.anchor",
            folder.resolve("anchor").toString()));
  }

  /**
   * Like {@link #settings}, with a password hash that costs nothing. No other process opens such a
   * store.
   */
  public static Settings quickSettings(Path folder) {
    return new Host(
            Host.LOCAL.disk(),
            Host.LOCAL.clock(),
            (password, salt, memory, passes) -> JdkCrypto.hmac(salt).doFinal(password))
        .bind(settings(folder));
  }

  public static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }

  public static byte[] bytes(int length, long seed) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  public static void assertStatus(Status status, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            PsaException.class, e -> assertThat(e.status()).as(e.getMessage()).isEqualTo(status));
  }

  /** Asserts a JCA exception whose cause is a {@link PsaException} with the status. */
  public static void assertRefused(
      Class<? extends Exception> type, Status status, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOf(type)
        .cause()
        .isInstanceOfSatisfying(
            PsaException.class, e -> assertThat(e.status()).as(e.getMessage()).isEqualTo(status));
  }

  /** Returns a key pair of the JDK's own. */
  public static KeyPair jdkPair(String algorithm) throws GeneralSecurityException {
    KeyPairGenerator generator =
        KeyPairGenerator.getInstance(
            algorithm, algorithm.startsWith("RSA") ? "SunRsaSign" : "SunEC");
    if (algorithm.startsWith("RSA") || algorithm.equals("EC")) {
      generator.initialize(algorithm.equals("EC") ? 256 : 2048);
    }
    return generator.generateKeyPair();
  }

  @SuppressWarnings("JavaUtilDate")
  public static Certificate[] chain(PublicKey key) throws Exception {
    X500Name name = new X500Name("CN=test");
    return new Certificate[] {
      new JcaX509CertificateConverter()
          .getCertificate(
              new JcaX509v3CertificateBuilder(
                      name, BigInteger.ONE, new Date(0), new Date(1L << 42), name, key)
                  .build(
                      new JcaContentSignerBuilder("SHA256withECDSA")
                          .build(jdkPair("EC").getPrivate())))
    };
  }

  public static byte[] sign(Signature signer, PrivateKey key, byte[] message)
      throws GeneralSecurityException {
    signer.initSign(key);
    signer.update(message);
    return signer.sign();
  }

  public static boolean verify(Signature verifier, PublicKey key, byte[] message, byte[] signature)
      throws GeneralSecurityException {
    verifier.initVerify(key);
    verifier.update(message);
    return verifier.verify(signature);
  }
}
