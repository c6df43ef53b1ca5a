package io.psa4j.conformance.dropin;

import java.beans.Expression;
import java.math.BigInteger;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.interfaces.ECKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECPublicKeySpec;
import java.security.spec.KeySpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.NamedParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.PSSParameterSpec;
import java.security.spec.RSAKeyGenParameterSpec;
import java.security.spec.RSAPrivateKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import javax.crypto.KeyAgreement;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.PSource;
import javax.crypto.spec.SecretKeySpec;

/** Calls to the engines that make keys. */
final class KeyScripts {
  private KeyScripts() {}

  static void agreement(Script script, String canonical) {
    KeyAgreement agreement = script.get("getInstance", () -> KeyAgreement.getInstance(script.name));
    for (int step = 0; agreement != null && step < 12; step++) {
      KeyPair pair = Pairs.of(script, canonical);
      boolean last = !script.oneIn(8);
      Key own = script.oneIn(12) ? pair.getPublic() : pair.getPrivate();
      Key peer = script.oneIn(12) ? script.pick(pair.getPrivate(), null) : pair.getPublic();
      String wanted =
          script.pick(
              "TlsPremasterSecret",
              "TlsPremasterSecret",
              "Generic",
              "AES",
              "DESede",
              "HmacSHA256",
              "tlspremastersecret",
              "",
              null);
      byte[] buffer = new byte[script.pick(8, 300)];
      AlgorithmParameterSpec spec =
          script.pick(
              null,
              NamedParameterSpec.X25519,
              ((ECKey) Pairs.all("EC").get(0).getPublic()).getParams());
      // Mostly in the right order.
      switch (script.oneIn(4) ? script.below(6) : step % 3 == 2 ? 2 + script.below(3) : step % 3) {
        case 0 -> script.run("init", () -> agreement.init(own));
        case 1 -> script.ask("doPhase " + last, () -> agreement.doPhase(peer, last));
        case 2 -> script.ask("generateSecret", agreement::generateSecret);
        case 3 -> script.ask("generateSecret " + wanted, () -> agreement.generateSecret(wanted));
        case 4 ->
            script.ask(
                "generateSecret into",
                () -> Arrays.copyOf(buffer, agreement.generateSecret(buffer, 1)));
        default -> script.run("init with spec", () -> agreement.init(own, spec));
      }
    }
  }

  static void keyGenerator(Script script, String unused) {
    KeyGenerator generator = script.get("getInstance", () -> KeyGenerator.getInstance(script.name));
    for (int round = 0; generator != null && round < 3; round++) {
      SecureRandom random = script.seeded();
      int bits = script.pick(0, 39, 41, 128, 192, 256, 512);
      boolean seeded =
          switch (script.below(4)) {
            case 0 -> script.run("init", () -> generator.init(random));
            case 1 ->
                script.run(
                    "init with spec",
                    () -> generator.init(new IvParameterSpec(new byte[8]), random));
            case 2 -> script.run("init " + bits, () -> generator.init(bits, random));
            default -> false;
          };
      script.ask(
          "generateKey",
          () -> {
            SecretKey key = generator.generateKey();
            return seeded ? key : key.getClass() + key.getAlgorithm() + key.getEncoded().length;
          });
    }
  }

  static void pairGenerator(Script script, String canonical) {
    KeyPairGenerator generator =
        script.get("getInstance", () -> KeyPairGenerator.getInstance(script.name));
    // The default sizes of these take long.
    boolean isSlow = canonical.matches("RSA.*|Diffie.*");
    for (int round = 0; generator != null && round < 2; round++) {
      SecureRandom random = script.oneIn(2) ? script.seeded() : null;
      int bits = isSlow ? script.pick(-1, 512, 512) : script.pick(-1, 224, 255, 256, 384, 448);
      String curve =
          script.pick(
              "secp256r1",
              "NIST P-256",
              "secp384r1",
              "secp256k1",
              "brainpoolP256r1",
              "X25519",
              "X448",
              "Ed25519",
              "ML-DSA-44",
              "ML-KEM-512",
              "none");
      AlgorithmParameterSpec spec =
          canonical.startsWith("RSA")
              ? new RSAKeyGenParameterSpec(512, BigInteger.valueOf(script.pick(3, 65537, 4)))
              : canonical.equals("EC") && !script.oneIn(4)
                  ? new ECGenParameterSpec(curve)
                  : new NamedParameterSpec(curve);
      boolean started =
          switch (script.below(3)) {
            case 0 ->
                script.run(
                    "initialize " + bits,
                    random == null
                        ? () -> generator.initialize(bits)
                        : () -> generator.initialize(bits, random));
            case 1 ->
                script.run(
                    "initialize " + curve,
                    random == null
                        ? () -> generator.initialize(spec)
                        : () -> generator.initialize(spec, random));
            default -> false;
          };
      KeyPair pair =
          started || !isSlow ? script.get("generateKeyPair", generator::generateKeyPair) : null;
      for (Key key : pair == null ? List.<Key>of() : List.of(pair.getPublic(), pair.getPrivate())) {
        script.ask(
            "key",
            () ->
                started && random != null
                    ? key
                    : key.getClass()
                        + " "
                        + key.getAlgorithm()
                        + " "
                        + (isSlow ? 0 : key.getEncoded().length));
        script.ask(
            "equals its decoding",
            () -> {
              Key decoded =
                  decode(
                      KeyFactory.getInstance(key.getAlgorithm()),
                      key instanceof PrivateKey,
                      key.getEncoded());
              return key.equals(decoded)
                  + " "
                  + decoded.equals(key)
                  + " "
                  + (key.hashCode() == decoded.hashCode());
            });
      }
    }
  }

  private static Key decode(KeyFactory factory, boolean isPrivate, byte[] encoded)
      throws GeneralSecurityException {
    return isPrivate
        ? factory.generatePrivate(new PKCS8EncodedKeySpec(encoded))
        : factory.generatePublic(new X509EncodedKeySpec(encoded));
  }

  static void keyFactory(Script script, String canonical) {
    KeyFactory factory = script.get("getInstance", () -> KeyFactory.getInstance(script.name));
    for (int step = 0; factory != null && step < 6; step++) {
      KeyPair pair = Pairs.of(script, canonical);
      Key key = script.oneIn(2) ? pair.getPublic() : pair.getPrivate();
      byte[] encoded =
          Arrays.copyOf(key.getEncoded(), key.getEncoded().length + script.pick(0, 0, 0, 1, -1));
      Class<? extends KeySpec> type =
          script.pickFrom(
              List.of(
                  X509EncodedKeySpec.class,
                  PKCS8EncodedKeySpec.class,
                  KeySpec.class,
                  RSAPrivateKeySpec.class,
                  ECPublicKeySpec.class));
      switch (script.below(5)) {
        case 0 -> script.ask("translateKey", () -> factory.translateKey(key));
        case 1 ->
            script.ask("getKeySpec " + type.getSimpleName(), () -> factory.getKeySpec(key, type));
        case 2 -> script.ask("generate null", () -> factory.generatePrivate(null));
        default -> {
          Key decoded =
              script.ask("generate", () -> decode(factory, key instanceof PrivateKey, encoded));
          script.ask("equals", () -> key.equals(decoded) + " " + Objects.equals(decoded, key));
        }
      }
    }
  }

  static void secretKeyFactory(Script script, String canonical) {
    SecretKeyFactory factory =
        script.get("getInstance", () -> SecretKeyFactory.getInstance(script.name));
    for (int round = 0; factory != null && round < 3; round++) {
      KeySpec spec =
          script.oneIn(canonical.startsWith("PBKDF2") ? 8 : 1)
              ? new SecretKeySpec(
                  script.bytes(script.pick(5, 16, 32)), script.pick(canonical, "RAW"))
              : new PBEKeySpec(
                  script.pick("", "password", "p\u00e4ss\ud800").toCharArray(),
                  script.bytes(8),
                  2,
                  script.pick(128, 129, 512));
      SecretKey key = script.ask("generateSecret", () -> factory.generateSecret(spec));
      script.ask("translateKey", () -> factory.translateKey(key));
      Class<?> type =
          script.pickFrom(List.of(SecretKeySpec.class, PBEKeySpec.class, KeySpec.class));
      script.ask("getKeySpec", () -> factory.getKeySpec(key, type));
    }
  }

  static void parameters(Script script, String unused) {
    AlgorithmParameters parameters =
        script.get("getInstance", () -> AlgorithmParameters.getInstance(script.name));
    AlgorithmParameterSpec spec =
        script.pick(
            new IvParameterSpec(new byte[16]),
            new IvParameterSpec(new byte[12]),
            new GCMParameterSpec(96, new byte[12]),
            new ECGenParameterSpec("secp256r1"),
            new OAEPParameterSpec(
                "SHA-256", "MGF1", MGF1ParameterSpec.SHA1, PSource.PSpecified.DEFAULT),
            new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1));
    script.run("init", () -> parameters.init(spec));
    script.ask("encoded", () -> parameters);
  }

  /** KDF and KEM are not in the API that the tests are compiled against. */
  private static Object call(Object target, String method, Object... arguments) throws Exception {
    return new Expression(target, method, arguments).getValue();
  }

  static void kdf(Script script, String unused) {
    Object kdf =
        script.get(
            "getInstance",
            () -> call(Class.forName("javax.crypto.KDF"), "getInstance", script.name));
    for (int round = 0; kdf != null && round < 3; round++) {
      SecretKey secret = new SecretKeySpec(script.bytes(script.pick(1, 32, 48, 64)), "Generic");
      byte[] info = script.oneIn(4) ? null : script.message();
      int length = script.pick(1, 32, 100, 20_000);
      int form = script.below(4);
      String wanted = script.pick("AES", "Generic", "", null);
      Callable<Object> spec =
          () -> {
            Class<?> type = Class.forName("javax.crypto.spec.HKDFParameterSpec");
            return switch (form) {
              case 0 -> call(type, "expandOnly", secret, info, length);
              case 1 -> call(call(type, "ofExtract"), "extractOnly");
              case 2 ->
                  call(call(call(type, "ofExtract"), "addIKM", secret), "thenExpand", info, length);
              default -> new IvParameterSpec(new byte[1]);
            };
          };
      script.ask("deriveData " + form, () -> call(kdf, "deriveData", spec.call()));
      script.ask("deriveKey " + wanted, () -> call(kdf, "deriveKey", wanted, spec.call()));
    }
  }

  static void kem(Script script, String canonical) {
    Object kem =
        script.get(
            "getInstance",
            () -> call(Class.forName("javax.crypto.KEM"), "getInstance", script.name));
    if (kem != null) {
      KeyPair pair = Pairs.of(script, canonical);
      SecureRandom random = script.seeded();
      byte[] sent =
          (byte[])
              script.ask(
                  "encapsulate",
                  () ->
                      call(
                          call(
                              call(kem, "newEncapsulator", pair.getPublic(), random),
                              "encapsulate"),
                          "encapsulation"));
      byte[] received = script.oneIn(3) ? new byte[5] : sent;
      script.ask(
          "decapsulate",
          () ->
              call(
                  call(kem, "newDecapsulator", pair.getPrivate()),
                  "decapsulate",
                  (Object) received));
    }
  }
}
