package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.internal.file.Placeholder;
import io.psa4j.internal.platform.DurableFiles;
import io.psa4j.internal.platform.LocalDisk;
import io.psa4j.internal.platform.PasswordRoot;
import io.psa4j.internal.store.Kind;
import io.psa4j.internal.store.Preamble;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "keytool",
    description = {
      "Run the JDK's keytool with the provider loaded.",
      "Without -storetype, a new file is of the type PSA and -keystore NONE is the live store."
          + " PSA_PASSWORD stands in for -storepass."
    },
    footer =
        "%nExample: psa keytool -genkeypair -keystore server.psa -alias server -keyalg EC -dname"
            + " CN=localhost")
final class KeytoolCommand extends Subcommand {
  private static final String FILE_TYPE = "PSA";
  private static final String LIVE_TYPE = "PSA-ITS";
  private static final String NONE = "NONE";

  private static final Set<String> CREATING =
      Set.of(
          "-genkeypair",
          "-genkey",
          "-genseckey",
          "-importcert",
          "-import",
          "-importpass",
          "-importpassword",
          "-importkeystore");
  private static final Set<String> ASKING_KEY_PASSWORD =
      Set.of("-genkeypair", "-genkey", "-genseckey", "-importpass", "-importpassword");

  @Parameters(paramLabel = "ARGUMENT", description = "keytool's command and options.")
  private List<String> given = new ArrayList<>();

  @Override
  public Integer call() throws IOException, PsaException, InterruptedException {
    // Read here first, because keytool reports a provider that fails to load as not found.
    settings();
    List<String> added = new ArrayList<>();
    String type = storeType(added);
    String keystore = value("-keystore", "-destkeystore");
    boolean live = LIVE_TYPE.equalsIgnoreCase(type);
    if (keystore == null) {
      added.addAll(live ? List.of("-keystore", NONE) : List.of());
    } else if (live && isNewFile(keystore) && has(CREATING) && !hasPassword()) {
      // keytool hands over a prompted password before the command only if the file exists.
      DurableFiles.replace(
          LocalDisk.INSTANCE,
          Path.of(keystore).toAbsolutePath(),
          out -> out.write(Placeholder.bytes()));
    }
    if (type != null && !hasPassword() && terminal().variable(PasswordRoot.VARIABLE) != null) {
      added.addAll(List.of("-storepass:env", PasswordRoot.VARIABLE));
    }
    if (type != null
        && has(ASKING_KEY_PASSWORD)
        && !has(Set.of("-keypass", "-protected"))
        && added.contains(PasswordRoot.VARIABLE)) {
      // The store ignores key passwords, but keytool would stop and ask for one.
      added.addAll(List.of("-keypass:env", PasswordRoot.VARIABLE));
    }
    added.addAll(given);
    return Keytool.process(settingsFile, added).inheritIO().start().waitFor();
  }

  /**
   * Returns which of psa4j's types the store is of, or null for any other, and adds it if needed.
   */
  private @Nullable String storeType(List<String> added) throws IOException {
    String stated = value("-storetype", "-deststoretype");
    String keystore = value("-keystore", "-destkeystore");
    if (stated != null || keystore == null) {
      return FILE_TYPE.equalsIgnoreCase(stated) || LIVE_TYPE.equalsIgnoreCase(stated)
          ? stated
          : null;
    }
    String type = null;
    if (keystore.equals(NONE)) {
      type = LIVE_TYPE;
    } else if (isNewFile(keystore)) {
      type = FILE_TYPE;
    } else if (Files.isRegularFile(Path.of(keystore))) {
      byte[] start = DurableFiles.read(LocalDisk.INSTANCE, Path.of(keystore), Preamble.LENGTH);
      type =
          Preamble.resembles(Kind.FILE, start)
              ? FILE_TYPE
              : Preamble.resembles(Kind.PLACEHOLDER, start) ? LIVE_TYPE : null;
    }
    if (type != null) {
      added.addAll(List.of("-storetype", type));
    }
    return type;
  }

  private static boolean isNewFile(String keystore) {
    return !keystore.equals(NONE) && !new File(keystore).exists();
  }

  private boolean hasPassword() {
    return has(Set.of("-storepass", "-deststorepass", "-protected", "-destprotected"));
  }

  private boolean has(Set<String> options) {
    return given.stream().anyMatch(word -> options.contains(optionName(word)));
  }

  /** Returns the value of the last of the options, which is the one that keytool takes. */
  private @Nullable String value(String... options) {
    for (int i = given.size() - 2; i >= 0; i--) {
      if (Arrays.asList(options).contains(optionName(given.get(i)))) {
        return given.get(i + 1);
      }
    }
    return null;
  }

  /** keytool ignores case, and takes a modifier after a colon. */
  private static String optionName(String word) {
    return word.toLowerCase(Locale.ROOT).replaceFirst(":.*", "");
  }
}
