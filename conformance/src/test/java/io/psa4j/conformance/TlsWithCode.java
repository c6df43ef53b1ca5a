package io.psa4j.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.provider.PsaProvider;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.Provider;
import java.security.Security;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/**
 * A program that registers the provider and builds its own contexts. Its arguments are the
 * provider's position, the store type, the protocols, and a folder for each store. Its input is the
 * password.
 */
final class TlsWithCode {
  private TlsWithCode() {}

  public static void main(String[] arguments) throws Exception {
    char[] password = new String(System.in.readAllBytes(), UTF_8).toCharArray();
    for (String name : List.of(arguments).subList(3, arguments.length)) {
      Path folder = Path.of(name);
      Provider provider = new PsaProvider().configure(folder.resolve("psa.properties").toString());
      int position =
          arguments[0].equals("first")
              ? Security.insertProviderAt(provider, 1)
              : Security.addProvider(provider);
      System.out.println(position == 1 ? "first" : "last");
      KeyStore keys = KeyStore.getInstance(arguments[1]);
      try (InputStream in =
          arguments[1].equals("PSA") ? Files.newInputStream(folder.resolve("keys.psa")) : null) {
        keys.load(in, password);
      }
      for (String manager : List.of("SunX509", "PKIX")) {
        for (String protocol : arguments[2].split(",", -1)) {
          SSLContext context = context(keys, password, manager);
          System.out.println(manager + " " + Loopback.authenticateBothSides(context, protocol));
        }
      }
      Security.removeProvider(provider.getName());
    }
  }

  private static SSLContext context(KeyStore keys, char[] password, String manager)
      throws GeneralSecurityException {
    KeyManagerFactory keyManagers = KeyManagerFactory.getInstance(manager);
    keyManagers.init(keys, password);
    TrustManagerFactory trustManagers = TrustManagerFactory.getInstance(manager);
    trustManagers.init(keys);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keyManagers.getKeyManagers(), trustManagers.getTrustManagers(), null);
    return context;
  }
}
