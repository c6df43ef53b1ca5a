package io.psa4j.conformance.programs;

import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Security;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.sql.DriverManager;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/**
 * An application with libraries of its own. It knows nothing of psa4j, and prints what it finds.
 */
public final class Neighbour {
  private static final List<String> FOREIGN =
      List.of(
          "org.bouncycastle.asn1.ASN1Primitive",
          "org.postgresql.Driver",
          "org.conscrypt.Conscrypt",
          "com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider",
          "com.google.gson.Gson",
          "com.upokecenter.cbor.CBORObject");

  private Neighbour() {}

  /** Takes a key store file, and then perhaps the class and the place of a provider to add. */
  public static void main(String[] arguments) throws Exception {
    char[] password = "changeit".toCharArray();
    if (arguments.length > 1) {
      Provider own =
          Class.forName(arguments[1]).asSubclass(Provider.class).getConstructor().newInstance();
      Security.insertProviderAt(own, Integer.parseInt(arguments[2]));
      Signature signature = Signature.getInstance("SHA256withECDSA", own);
      signature.initSign(KeyPairGenerator.getInstance("EC", own).generateKeyPair().getPrivate());
      System.out.println("own provider signs " + (signature.sign().length > 0));
    }
    boolean ordinary = arguments[0].endsWith(".p12");
    KeyStore keys = KeyStore.getInstance(ordinary ? "PKCS12" : "PSA");
    try (InputStream in = Files.newInputStream(Path.of(arguments[0]))) {
      keys.load(in, ordinary ? password : null);
    }
    String pem = Files.readString(Path.of("server.pem")).split("-----", -1)[2];
    for (String[] use :
        new String[][] {
          {"server", "SHA256withECDSA"}, {"client", "SHA256withRSA"}, {"signer", "Ed25519"}
        }) {
      System.out.println(
          use[0]
              + " signs "
              + signs(
                  (PrivateKey) keys.getKey(use[0], password),
                  keys.getCertificate(use[0]).getPublicKey(),
                  use[1]));
    }
    PrivateKey fromPem =
        KeyFactory.getInstance("EC")
            .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem)));
    System.out.println(
        "PEM signs "
            + signs(fromPem, keys.getCertificate("server").getPublicKey(), "SHA256withECDSA"));
    System.out.println(
        "place "
            + (Arrays.asList(Security.getProviders()).indexOf(Security.getProvider("PSA")) + 1)
            + " of "
            + Security.getProviders().length);
    System.out.println(
        "sees "
            + FOREIGN.stream().map(Neighbour::source).filter(source -> !source.isEmpty()).toList());
    System.out.println("drivers " + DriverManager.drivers().count());
    Path maps = Path.of("/proc/self/maps");
    System.out.println(
        "native " + (Files.exists(maps) && Files.readString(maps).contains("libamazonCorretto")));
  }

  private static boolean signs(PrivateKey key, PublicKey publicKey, String algorithm)
      throws GeneralSecurityException {
    Signature signer = Signature.getInstance(algorithm);
    signer.initSign(key);
    signer.update((byte) 1);
    Signature verifier = Signature.getInstance(algorithm);
    verifier.initVerify(publicKey);
    verifier.update((byte) 1);
    return verifier.verify(signer.sign());
  }

  private static String source(String name) {
    try {
      String location =
          Class.forName(name, false, Neighbour.class.getClassLoader())
              .getProtectionDomain()
              .getCodeSource()
              .getLocation()
              .getPath();
      return location.substring(location.lastIndexOf('/') + 1);
    } catch (ClassNotFoundException e) {
      return "";
    }
  }
}
