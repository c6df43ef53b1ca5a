package io.psa4j.conformance.bench.task;

import io.psa4j.Settings;
import io.psa4j.provider.PsaProvider;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/**
 * The files of one run, each built when it is first asked for and shared with the forks.
 *
 * @param folder temporary, and this run's alone
 * @param keys the size of the large key store
 */
public record Fixtures(Path folder, int keys) {
  /** The size for which the targets are stated. */
  public static final int USUAL_KEYS = 10_000;

  static final String PASSWORD = "benchmark keys only";

  interface Builder {
    void build(Path path) throws Exception;
  }

  static String alias(int number) {
    return "server-" + number + ".example.com";
  }

  static KeyStore.PasswordProtection protection() {
    return new KeyStore.PasswordProtection(PASSWORD.toCharArray());
  }

  /** Returns a file or directory of the run. One whose building failed is not handed out. */
  Path once(String name, Builder builder) throws Exception {
    Path path = folder.resolve(name);
    Path built = folder.resolve(name + ".built");
    if (!Files.exists(built)) {
      builder.build(path);
      Files.createFile(built);
    }
    return path;
  }

  /** Returns a new, empty directory. */
  Path scratch() throws IOException {
    return Files.createTempDirectory(folder, "scratch");
  }

  Identity identity(Sample sample) throws Exception {
    Path file = once(sample + ".pem", path -> Identity.generate(path, sample.algorithm, 1));
    return Identity.read(file, sample.algorithm, 1).get(0);
  }

  /** Returns a private or secret key as the JDK's own object. */
  Key plainKey(Sample sample) throws Exception {
    if (!sample.isSecret()) {
      return identity(sample).key();
    }
    Path file =
        once(
            sample + ".key",
            path -> {
              byte[] secret = new byte[32];
              new SecureRandom().nextBytes(secret);
              Files.write(path, secret);
            });
    return new SecretKeySpec(Files.readAllBytes(file), sample.algorithm);
  }

  KeyStore.Entry entry(Sample sample) throws Exception {
    return sample.isSecret()
        ? new KeyStore.SecretKeyEntry((SecretKey) plainKey(sample))
        : identity(sample).entry();
  }

  /** Returns the home of a live store that holds every sample under its name. */
  Path samples() throws Exception {
    return once(
        "samples",
        home -> {
          KeyStore store = liveStore(home, Contender.PSA_JAVA);
          for (Sample sample : Sample.values()) {
            store.setEntry(sample.name(), entry(sample), null);
          }
        });
  }

  /** Returns the settings that keep psa4j in a directory, which still works when it is copied. */
  static Map<String, String> settings(Path home, Contender contender) {
    Map<String, String> settings = new HashMap<>();
    settings.put("psa.store", home.resolve("store").toString());
    settings.put("psa.protectedStore", home.resolve("protected").toString());
    settings.put("psa.anchor", home.resolve("anchor").toString());
    settings.put("psa.fileAnchor", home.resolve("anchor").toString());
    settings.put("psa.anchorName", "benchmark");
    settings.put("psa.rootKey", "password");
    settings.put("psa.export", "deny");
    settings.put("psa.drivers", contender == Contender.PSA_JAVA ? "jdk,bc" : "all");
    return settings;
  }

  /** Writes the settings of a home, for another program. */
  static Path settingsFile(Path home) throws IOException {
    Properties properties = new Properties();
    properties.putAll(settings(home, Contender.PSA));
    Path file = home.resolve("psa.properties");
    try (Writer out = Files.newBufferedWriter(file)) {
      properties.store(out, null);
    }
    return file;
  }

  /** Opens a live store with a provider of its own. */
  static KeyStore liveStore(Path home, Contender contender)
      throws IOException, GeneralSecurityException {
    KeyStore store =
        KeyStore.getInstance("PSA-ITS", new PsaProvider(Settings.of(settings(home, contender))));
    store.load(null, PASSWORD.toCharArray());
    return store;
  }
}
