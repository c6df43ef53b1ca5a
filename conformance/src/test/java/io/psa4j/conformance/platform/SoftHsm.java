package io.psa4j.conformance.platform;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * SoftHSM2 tokens in a test's own folder. The library finds them by an environment variable, and
 * would otherwise use the machine's, so only an {@link OtherJvm} with {@link #variables} loads it.
 * That JVM sees the tokens that exist when it first does.
 */
public final class SoftHsm {
  public static final String PIN = "correct-horse";

  private final Path folder;
  private final Path library;

  public SoftHsm(Path parent) throws IOException {
    Programs.require("softhsm2-util");
    library =
        Programs.requireOneOf(
            "libsofthsm2",
            Stream.of("/usr/lib", "/usr/lib64", "/usr/local/lib", "/opt/homebrew/lib")
                .map(directory -> Path.of(directory, "softhsm", "libsofthsm2.so")));
    folder = Files.createTempDirectory(parent, "softhsm");
    Path tokens = Files.createDirectory(folder.resolve("tokens"));
    Files.writeString(
        folder.resolve("softhsm2.conf"),
        "directories.tokendir = %s\nlog.level = ERROR\n".formatted(tokens));
  }

  public Map<String, String> variables() {
    return Map.of("SOFTHSM2_CONF", folder.resolve("softhsm2.conf").toString());
  }

  /** Makes a token, and returns the path of its SunPKCS11 configuration. */
  public String newToken() throws IOException {
    return newToken(PIN);
  }

  String newToken(String pin) throws IOException {
    return newToken("test", pin);
  }

  String newToken(String label, String pin) throws IOException {
    // Through a shell, so that the PIN arrives in UTF-8 whatever this JVM's locale is.
    String script =
        "softhsm2-util --init-token --free --label '%s' --so-pin 1234 --pin %s"
            .formatted(label, pin);
    String slot =
        Programs.run(Programs.prepare(folder, variables(), List.of("sh")), script.getBytes(UTF_8))
            .done()
            .replaceAll("(?s).*reassigned to slot (\\d+).*", "$1");
    return configuration("slot = " + slot);
  }

  /** Returns the file in which a token notes, among other things, that a login failed. */
  String state(String token) throws IOException {
    // The slot is the end of the token's serial number, and that is the end of its folder's name.
    int slot = Integer.parseInt(Files.readString(Path.of(token)).replaceAll("(?s).*= ", ""));
    try (Stream<Path> all = Files.list(folder.resolve("tokens"))) {
      Path own =
          all.filter(path -> path.toString().endsWith("%07x".formatted(slot & 0xfffffff)))
              .findAny()
              .orElseThrow();
      return Arrays.toString(Files.readAllBytes(own.resolve("token.object")));
    }
  }

  /**
   * Returns a configuration for the same token, behind a library that chooses each GCM nonce
   * itself.
   */
  String choosingItsOwnNonces(String token) throws IOException {
    Programs.require("cc");
    String source =
        """
        #include <dlfcn.h>
        #include <string.h>
        typedef unsigned long number;
        struct mechanism { number type; struct { unsigned char *iv; number length; } *gcm; };
        static void *list[1 + 68];
        static number (*real_init)(number, struct mechanism *, number);
        static number encrypt_init(number session, struct mechanism *with, number key) {
          if (with && with->type == 0x1087) memset(with->gcm->iv, 7, with->gcm->length);
          return real_init(session, with, key);
        }
        number C_GetFunctionList(void **out) {
          void **real;
          ((number (*)(void ***)) dlsym(dlopen("%s", RTLD_NOW), "C_GetFunctionList"))(&real);
          memcpy(list, real, sizeof list);
          real_init = list[1 + 29];
          list[1 + 29] = encrypt_init;
          *out = list;
          return 0;
        }
        """
            .formatted(library);
    Path wrapper = folder.resolve("own-nonces.so");
    Programs.run(
            Programs.prepare(
                folder,
                Map.of(),
                List.of("cc", "-shared", "-fPIC", "-o", wrapper.toString(), "-xc", "-", "-ldl")),
            source.getBytes(UTF_8))
        .done();
    String text = Files.readString(Path.of(token)).replace(library.toString(), wrapper.toString());
    return Files.writeString(Files.createTempFile(folder, "token", ".cfg"), text).toString();
  }

  /** Writes a configuration with the library and more lines. */
  String configuration(String lines) throws IOException {
    String text = "name = test\nlibrary = %s\n%s".formatted(library, lines);
    return Files.writeString(Files.createTempFile(folder, "token", ".cfg"), text).toString();
  }
}
