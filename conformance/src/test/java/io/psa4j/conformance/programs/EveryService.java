package io.psa4j.conformance.programs;

import io.psa4j.Settings;
import io.psa4j.admin.Entries;
import io.psa4j.admin.KeyImport;
import io.psa4j.its.PsaStore;
import io.psa4j.provider.PsaProvider;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Signature;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Uses each service of the provider and a store, and prints each failure that is not a checked one.
 */
public final class EveryService {
  private EveryService() {}

  private interface Use {
    void run() throws Exception;
  }

  /** Takes a key file in PEM. */
  public static void main(String[] arguments) {
    Provider psa = new PsaProvider();
    for (Provider.Service service : psa.getServices()) {
      // The rest of a family takes the same path, and SLH-DSA is slow.
      if (!service.getAlgorithm().matches("SLH-DSA-.*|ML-DSA-.*|SHA3-.*with.*")) {
        attempt(
            service.getType() + " " + service.getAlgorithm(),
            () -> use(psa, service.getType(), service.getAlgorithm()));
      }
    }
    attempt(
        "import",
        () -> {
          try (KeyImport found = KeyImport.read(List.of(Path.of(arguments[0])), null);
              PsaStore store = PsaStore.open(Settings.defaults(), null)) {
            Entries.of(store).add(found.entries("k"), Set.of("k"));
          }
        });
    attempt(
        "KeyStore",
        () -> {
          KeyStore keys = KeyStore.getInstance("PSA-ITS", psa);
          keys.load(null, null);
          Signature signature = Signature.getInstance("SHA256withECDSA", psa);
          signature.initSign((PrivateKey) keys.getKey("server", null));
          signature.sign();
        });
  }

  private static void use(Provider psa, String type, String name) throws GeneralSecurityException {
    switch (type) {
      case "MessageDigest" -> MessageDigest.getInstance(name, psa).digest();
      case "KeyPairGenerator" -> KeyPairGenerator.getInstance(name, psa).generateKeyPair();
      case "Mac" -> {
        Mac mac = Mac.getInstance(name, psa);
        mac.init(new SecretKeySpec(new byte[16], "AES"));
        mac.doFinal();
      }
      case "Cipher" -> {
        Cipher cipher = Cipher.getInstance(name, psa);
        cipher.init(
            Cipher.ENCRYPT_MODE,
            new SecretKeySpec(new byte[name.contains("ChaCha") ? 32 : 16], "AES"));
        cipher.doFinal(new byte[32]);
      }
      case "Signature" -> {
        if (name.matches(".*(ECDSA|Ed25519|DSA)")) {
          Signature signature = Signature.getInstance(name, psa);
          signature.initSign(
              KeyPairGenerator.getInstance(name.contains("with") ? "EC" : name, psa)
                  .generateKeyPair()
                  .getPrivate());
          signature.sign();
        }
      }
      default -> {}
    }
  }

  private static void attempt(String what, Use use) {
    try {
      use.run();
    } catch (Exception | LinkageError e) {
      boolean linkage = false;
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        linkage |= cause instanceof LinkageError || cause instanceof SecurityException;
      }
      if (linkage) {
        System.out.println(
            what
                + ": "
                + e
                + " at "
                + Stream.of(e.getStackTrace())
                    .filter(each -> each.getClassName().startsWith("io.psa4j"))
                    .findFirst());
      }
    }
  }
}
