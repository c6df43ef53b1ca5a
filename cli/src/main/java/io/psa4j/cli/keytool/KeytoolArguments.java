package io.psa4j.cli.keytool;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A keytool command line, read only as far as its defaults need. */
record KeytoolArguments(List<String> words) {
  /** Returns whether the command makes a key, for which keytool asks a key password. */
  boolean makesKey() {
    return has("-genkeypair", "-genkey", "-genseckey", "-importpass", "-importpassword");
  }

  /** Returns whether the command makes the store if there is none. */
  boolean createsStore() {
    return makesKey() || has("-importcert", "-import", "-importkeystore");
  }

  boolean changesStore() {
    return createsStore()
        || has("-changealias", "-delete", "-keypasswd", "-storepasswd", "-keyclone", "-selfcert");
  }

  boolean usesStore() {
    return !has("-help", "--help", "-h", "-?")
        && (changesStore()
            || has("-list", "-certreq", "-gencert", "-gencrl", "-exportcert", "-export"));
  }

  boolean hasStorePassword() {
    return has("-storepass", "-deststorepass", "-protected", "-destprotected");
  }

  @Nullable String keystore() {
    return value("-keystore", "-destkeystore");
  }

  @Nullable String source() {
    return value("-srckeystore");
  }

  @Nullable String storeType() {
    return value("-storetype", "-deststoretype");
  }

  boolean has(String... options) {
    return words.stream().anyMatch(word -> isOneOf(word, options));
  }

  /** Returns the value of the last of the options, which is the one that keytool takes. */
  private @Nullable String value(String... options) {
    for (int i = words.size() - 2; i >= 0; i--) {
      if (isOneOf(words.get(i), options)) {
        return words.get(i + 1);
      }
    }
    return null;
  }

  /** keytool ignores case, and takes a modifier after a colon. */
  private static boolean isOneOf(String word, String... options) {
    return Arrays.asList(options).contains(word.toLowerCase(Locale.ROOT).replaceFirst(":.*", ""));
  }
}
