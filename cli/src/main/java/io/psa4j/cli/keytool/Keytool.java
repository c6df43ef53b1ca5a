package io.psa4j.cli.keytool;

import io.psa4j.provider.PsaProvider;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The running JDK's own keytool, with psa4j loaded into it. */
public final class Keytool {
  private Keytool() {}

  /** Returns a process for keytool with the given arguments after the provider's. */
  public static ProcessBuilder process(@Nullable Path settingsFile, List<String> arguments)
      throws IOException {
    Path bin = Path.of(System.getProperty("java.home"), "bin");
    Path keytool =
        Files.exists(bin.resolve("keytool.exe"))
            ? bin.resolve("keytool.exe")
            : bin.resolve("keytool");
    if (!Files.isExecutable(keytool)) {
      throw new IOException("There is no keytool in " + bin + ". Point JAVA_HOME at a full JDK.");
    }
    List<String> command = new ArrayList<>(List.of(keytool.toString()));

    if (!arguments.isEmpty()) {
      // On the class path, which leaves -providerpath free for the user's own providers.
      command.add("-J--enable-native-access=ALL-UNNAMED");
      command.addAll(List.of("-J-cp", "-J" + classPath(), "-addprovider", PsaProvider.NAME));
      if (settingsFile != null) {
        command.addAll(List.of("-providerarg", settingsFile.toString()));
      }
    }
    command.addAll(arguments);
    ProcessBuilder process = new ProcessBuilder(command);
    for (String name : System.getProperties().stringPropertyNames()) {
      if (name.startsWith("psa.") && !System.getProperty(name).isBlank()) {
        // As variables, since a URL can hold a password: psa.rootKey becomes PSA_ROOT_KEY.
        String variable = name.replaceAll("\\.|(?=[A-Z])", "_").toUpperCase(Locale.ROOT);
        process.environment().put(variable, System.getProperty(name));
      }
    }
    return process;
  }

  /** Absolute, because keytool may run in another directory. */
  private static String classPath() {
    String classPath = System.getProperty("java.class.path", "");
    String entries =
        classPath.isEmpty() ? System.getProperty("jdk.module.path", "") + "/psa4j.jar" : classPath;
    return Pattern.compile(File.pathSeparator, Pattern.LITERAL)
        .splitAsStream(entries)
        .map(entry -> new File(entry).getAbsolutePath())
        .collect(Collectors.joining(File.pathSeparator));
  }
}
