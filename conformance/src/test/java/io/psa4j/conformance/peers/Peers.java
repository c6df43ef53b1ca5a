package io.psa4j.conformance.peers;

import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.provider.PsaProvider;
import io.psa4j.provider.spec.PsaImportSpec;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Security;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAKeyGenParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

/**
 * The providers under comparison. None is installed. psa4j is given opaque keys wherever it can be,
 * because it never hands those on to the JDK, which would then be compared with itself.
 */
final class Peers {
  static final Provider PSA = new PsaProvider();
  static final Provider BC = new BouncyCastleProvider();

  static final KeyAttributes ANY_USE =
      KeyAttributes.empty()
          .withUsage(EnumSet.range(KeyUsage.ENCRYPT, KeyUsage.UNWRAP))
          .withAlgorithm(Algorithm.ANY);

  private static final Map<String, KeyPair> PAIRS = new HashMap<>();

  private Peers() {}

  static boolean isBc(Provider provider) {
    return provider instanceof BouncyCastleProvider;
  }

  /** Returns the names of psa4j's services of a type. */
  static List<String> names(String type) {
    return PSA.getServices().stream()
        .filter(service -> service.getType().equals(type))
        .map(Provider.Service::getAlgorithm)
        .sorted()
        .toList();
  }

  /** Returns a service's name and then its aliases and OIDs. */
  static List<String> spellings(String type, String name) {
    String prefix = "Alg.Alias." + type + ".";
    return Stream.concat(
            Stream.of(name),
            PSA.stringPropertyNames().stream()
                .filter(
                    key ->
                        key.startsWith(prefix)
                            && !key.contains("OID.")
                            && PSA.getProperty(key).equals(name))
                .map(key -> key.substring(prefix.length()))
                .sorted())
        .toList();
  }

  /** Returns the JDK's providers and then Bouncy Castle. */
  static List<Provider> others() {
    return Stream.concat(
            Stream.of("SUN", "SunRsaSign", "SunEC", "SunJCE").map(Security::getProvider),
            Stream.of(BC))
        .toList();
  }

  /** One of a service's spellings, and a provider that knows it. */
  record Peer(String spelling, Provider provider) {
    @Override
    public String toString() {
      return provider.getName() + " " + spelling;
    }
  }

  static List<Peer> of(String type, String name) {
    return spellings(type, name).stream()
        .flatMap(spelling -> others().stream().map(provider -> new Peer(spelling, provider)))
        .filter(peer -> peer.provider().getService(type, peer.spelling()) != null)
        .toList();
  }

  static byte[] bytes(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  static SecretKey opaque(SecretKeySpec plain) throws GeneralSecurityException {
    return SecretKeyFactory.getInstance(plain.getAlgorithm(), PSA)
        .generateSecret(new PsaImportSpec(plain, ANY_USE));
  }

  static PrivateKey opaque(String factory, PrivateKey plain) throws GeneralSecurityException {
    return KeyFactory.getInstance(factory, PSA)
        .generatePrivate(new PsaImportSpec(new PKCS8EncodedKeySpec(plain.getEncoded()), ANY_USE));
  }

  /** Returns a key pair that Bouncy Castle made; an EC one is named by its curve. */
  static synchronized KeyPair pair(String name) throws GeneralSecurityException {
    KeyPair pair = PAIRS.get(name);
    if (pair == null) {
      boolean curve = name.startsWith("sec") || name.startsWith("brainpool");
      KeyPairGenerator generator = KeyPairGenerator.getInstance(curve ? "EC" : name, BC);
      if (curve) {
        generator.initialize(new ECGenParameterSpec(name));
      } else if (name.equals("RSA")) {
        generator.initialize(new RSAKeyGenParameterSpec(2048, RSAKeyGenParameterSpec.F4));
      }
      pair = generator.generateKeyPair();
      PAIRS.put(name, pair);
    }
    return pair;
  }

  /** Returns a key pair in the classes of a provider, or of the JDK where it has no factory. */
  static KeyPair translate(KeyPair pair, String algorithm, Provider provider)
      throws GeneralSecurityException {
    KeyFactory factory =
        provider.getService("KeyFactory", algorithm) != null
            ? KeyFactory.getInstance(algorithm, provider)
            : KeyFactory.getInstance(algorithm);
    return new KeyPair(
        factory.generatePublic(new X509EncodedKeySpec(pair.getPublic().getEncoded())),
        factory.generatePrivate(new PKCS8EncodedKeySpec(pair.getPrivate().getEncoded())));
  }
}
