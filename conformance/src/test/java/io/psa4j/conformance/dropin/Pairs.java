package io.psa4j.conformance.dropin;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Security;
import java.security.interfaces.RSAPrivateKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.NamedParameterSpec;
import java.security.spec.RSAKeyGenParameterSpec;
import java.security.spec.RSAPrivateKeySpec;
import java.security.spec.XECPublicKeySpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

/**
 * Plain key pairs of the JDK's classes and of Bouncy Castle's, made once by providers that are
 * named.
 */
final class Pairs {
  static final Provider BC = new BouncyCastleProvider();

  private static final Map<String, List<KeyPair>> MADE = new HashMap<>();
  private static final List<String> FAMILIES = List.of("RSA", "EC", "EdDSA", "XDH", "DH");

  private Pairs() {}

  /** Returns a pair that mostly fits a service's name. */
  static KeyPair of(Script script, String canonical) {
    return script.pickFrom(all(script.oneIn(12) ? script.pickFrom(FAMILIES) : family(canonical)));
  }

  static String family(String name) {
    Matcher set = Pattern.compile("ML-(DSA|KEM)-\\d+|SLH-DSA-SHA\\w+-\\d+[SF]").matcher(name);
    if (set.lookingAt()) {
      return set.group();
    }
    return Stream.of(
            "RSA RSA",
            "ECD EC",
            "ECIES EC",
            "Ed EdDSA",
            "XDH XDH",
            "X25519 XDH",
            "X448 XDH",
            "Diffie DH",
            "ML-DSA ML-DSA-44",
            "ML-KEM ML-KEM-512",
            "SLH SLH-DSA-SHA2-128F")
        .map(rule -> rule.split(" ", -1))
        .filter(rule -> name.contains(rule[0]))
        .map(rule -> rule[1])
        .findFirst()
        .orElse("EC");
  }

  static synchronized List<KeyPair> all(String family) {
    return MADE.computeIfAbsent(
        family,
        unused -> {
          try {
            return make(family);
          } catch (GeneralSecurityException e) {
            throw new AssertionError(e);
          }
        });
  }

  private static List<KeyPair> make(String family) throws GeneralSecurityException {
    Provider ec = Security.getProvider("SunEC");
    return switch (family) {
      case "RSA" -> {
        Provider jdk = Security.getProvider("SunRsaSign");
        KeyPair usual = pair("RSA", jdk, rsa(2048));
        RSAPrivateKey whole = (RSAPrivateKey) usual.getPrivate();
        PrivateKey withoutPrimes =
            KeyFactory.getInstance("RSA", jdk)
                .generatePrivate(
                    new RSAPrivateKeySpec(whole.getModulus(), whole.getPrivateExponent()));
        yield List.of(
            usual,
            usual,
            usual,
            pair("RSA", jdk, rsa(512)),
            pair("RSASSA-PSS", jdk, rsa(1024)),
            pair("RSA", BC, rsa(1024)),
            new KeyPair(usual.getPublic(), withoutPrimes));
      }
      case "EC" -> {
        KeyPair dropped = pair("EC", BC, new ECGenParameterSpec("secp256k1"));
        KeyFactory jdk = KeyFactory.getInstance("EC", ec);
        KeyPair usual = pair("EC", ec, new ECGenParameterSpec("secp256r1"));
        yield List.of(
            usual,
            usual,
            pair("EC", ec, new ECGenParameterSpec("secp256r1")),
            pair("EC", ec, new ECGenParameterSpec("secp384r1")),
            pair("EC", BC, new ECGenParameterSpec("secp256r1")),
            dropped,
            new KeyPair(
                (PublicKey) jdk.translateKey(dropped.getPublic()),
                (PrivateKey) jdk.translateKey(dropped.getPrivate())));
      }
      case "EdDSA" ->
          List.of(
              pair("Ed25519", ec, null),
              pair("Ed25519", ec, null),
              pair("Ed448", ec, null),
              pair("Ed25519", BC, null));
      case "XDH" -> {
        KeyPair usual = pair("X25519", ec, null);
        PublicKey lowOrder =
            KeyFactory.getInstance("XDH", ec)
                .generatePublic(new XECPublicKeySpec(NamedParameterSpec.X25519, BigInteger.ONE));
        yield List.of(
            usual,
            usual,
            pair("X25519", ec, null),
            pair("X448", ec, null),
            pair("X25519", BC, null),
            new KeyPair(lowOrder, usual.getPrivate()));
      }
      case "DH" -> {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("DH", "SunJCE");
        generator.initialize(2048);
        yield List.of(generator.generateKeyPair(), generator.generateKeyPair());
      }
      default -> {
        Provider jdk = Security.getProvider(family.contains("KEM") ? "SunJCE" : "SUN");
        yield List.of(
            pair(family, BC, null),
            pair(family, jdk.getService("KeyPairGenerator", family) != null ? jdk : BC, null));
      }
    };
  }

  private static AlgorithmParameterSpec rsa(int bits) {
    return new RSAKeyGenParameterSpec(bits, RSAKeyGenParameterSpec.F4);
  }

  private static KeyPair pair(String algorithm, Provider provider, AlgorithmParameterSpec spec)
      throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm, provider);
    if (spec != null) {
      generator.initialize(spec);
    }
    return generator.generateKeyPair();
  }
}
