package io.psa4j.conformance.bench.task;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.Security;
import java.util.List;
import java.util.stream.Stream;

/** A SoftHSM2 token in the run's folder, through SunPKCS11. */
final class SoftToken {
  static final String VARIABLE = "SOFTHSM2_CONF";
  static final String FILE = "softhsm2.conf";

  /** Stored keys stay in the token. Only an agreed secret comes out, as it does everywhere. */
  private static final String ATTRIBUTES =
      """
      attributes(import, CKO_PRIVATE_KEY, *) = {
        CKA_SENSITIVE = true
        CKA_EXTRACTABLE = false
        CKA_SIGN = true
        CKA_DERIVE = true
      }
      attributes(import, CKO_SECRET_KEY, *) = {
        CKA_SENSITIVE = true
        CKA_EXTRACTABLE = false
      }
      attributes(generate, CKO_SECRET_KEY, CKK_GENERIC_SECRET) = {
        CKA_SENSITIVE = false
        CKA_EXTRACTABLE = true
      }
      """;

  private SoftToken() {}

  static KeyStore open(Fixtures fixtures) throws Exception {
    // A JVM cannot set the variable for itself, and without it the library uses the machine's
    // tokens.
    Path conf = fixtures.folder().resolve(FILE);
    if (!conf.equals(Path.of(System.getenv().getOrDefault(VARIABLE, "")))) {
      throw new Absent(VARIABLE + " does not name this run's own file; conformance/bench sets it");
    }
    Path library =
        Stream.of("/usr/lib", "/usr/lib64", "/usr/local/lib", "/opt/homebrew/lib")
            .map(directory -> Path.of(directory, "softhsm", "libsofthsm2.so"))
            .filter(Files::isRegularFile)
            .findFirst()
            .orElseThrow(() -> new Absent("it is not installed"));
    Path configuration =
        fixtures.once(
            "pkcs11.cfg",
            path -> {
              Path tokens = Files.createDirectories(fixtures.folder().resolve("tokens"));
              Files.writeString(
                  conf, "directories.tokendir = %s\nlog.level = ERROR\n".formatted(tokens));
              initialize();
              Files.writeString(
                  path,
                  "name = speed\nlibrary = %s\nslotListIndex = 0\n%s"
                      .formatted(library, ATTRIBUTES));
            });
    KeyStore store =
        KeyStore.getInstance(
            "PKCS11", Security.getProvider("SunPKCS11").configure(configuration.toString()));
    store.load(null, Fixtures.PASSWORD.toCharArray());
    return store;
  }

  private static void initialize() throws InterruptedException, Absent {
    String pin = Fixtures.PASSWORD;
    try {
      Command.run(
          List.of(
              "softhsm2-util",
              "--init-token",
              "--free",
              "--label=speed",
              "--so-pin=" + pin,
              "--pin=" + pin));
    } catch (IOException e) {
      throw new Absent("softhsm2-util does not start");
    }
  }
}
