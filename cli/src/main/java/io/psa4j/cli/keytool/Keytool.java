package io.psa4j.cli.keytool;

import io.psa4j.provider.PsaProvider;
import java.io.File;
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
  public static ProcessBuilder process(@Nullable Path settingsFile, List<String> arguments) {
    Path bin = Path.of(System.getProperty("java.home"), "bin");
    List<String> command =
        new ArrayList<>(
            List.of(
                bin.resolve("java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "--add-opens=java.base/" + KeytoolMain.PACKAGE + "=ALL-UNNAMED"));
    // On the class path, which leaves -providerpath free for the user's own providers.
    command.addAll(List.of("-cp", classPath()));
    arguments.stream()
        .filter(word -> word.startsWith("-J"))
        .forEach(word -> command.add(word.substring("-J".length())));
    command.add(KeytoolMain.class.getName());
    if (!arguments.isEmpty()) {
      command.addAll(List.of("-addprovider", PsaProvider.NAME));
      if (settingsFile != null) {
        command.addAll(List.of("-providerarg", settingsFile.toString()));
      }
    }
    arguments.stream().filter(word -> !word.startsWith("-J")).forEach(command::add);
    ProcessBuilder process = new ProcessBuilder(command);
    // The JDK's keytool does not heed it.
    process.environment().remove("JDK_JAVA_OPTIONS");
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
