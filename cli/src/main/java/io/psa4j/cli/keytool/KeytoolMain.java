package io.psa4j.cli.keytool;

import io.psa4j.provider.PsaProvider;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.security.Security;
import java.text.MessageFormat;
import java.util.List;
import java.util.Objects;
import java.util.ResourceBundle;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Runs the JDK's keytool, and exits with 1 where that would give 0 although it did nothing that was
 * asked. keytool shows that only in its words, which are compared with its own resources, so its
 * language does not matter.
 */
public final class KeytoolMain {
  static final String PACKAGE = "sun.security.tools.keytool";

  private static final List<String> NOT_DONE =
      List.of(
          "Too.many.failures.try.later",
          "Certificate.reply.was.not.installed.in.keystore",
          "Certificate.was.not.added.to.keystore",
          "Entry.for.alias.alias.not.imported.",
          "Problem.importing.entry.for.alias.alias.exception.Entry.for.alias.alias.not.imported.");

  private static final List<String> DONE = List.of("Entry.for.alias.alias.successfully.imported.");

  private KeytoolMain() {}

  /** Takes keytool's arguments. */
  public static void main(String[] arguments) throws ReflectiveOperationException {
    Class<?> keytool = Class.forName(PACKAGE + ".Main");
    if (List.of(arguments).indexOf("-providerarg") == 2 || !isInJavaSecurity()) {
      // keytool would keep an agent's provider, and so change another store than psa was asked to.
      Security.removeProvider(PsaProvider.NAME);
    }
    List<String> lines = new CopyOnWriteArrayList<>();
    PrintStream err = System.err;
    System.setErr(
        new PrintStream(err, true) {
          @Override
          public void print(String text) {
            err.print(text);
          }

          @Override
          public void println(String line) {
            lines.add(String.valueOf(line));
            err.println(line);
          }

          @Override
          public PrintStream format(String format, Object... values) {
            return err.format(format, values);
          }
        });
    keytool.getMethod("main", String[].class).invoke(null, (Object) arguments);
    if (!lines.isEmpty() && didNothing(keytool, lines)) {
      err.println("psa: keytool did nothing that was asked. Its reason is above.");
      System.exit(1);
    }
  }

  private static boolean isInJavaSecurity() {
    return IntStream.iterate(1, number -> number + 1)
        .mapToObj(number -> Security.getProperty("security.provider." + number))
        .takeWhile(Objects::nonNull)
        .anyMatch(entry -> entry.strip().matches("(PSA|.*PsaProvider)(\\s.*)?"));
  }

  private static boolean didNothing(Class<?> keytool, List<String> lines)
      throws IllegalAccessException {
    for (Field field : keytool.getDeclaredFields()) {
      if (field.getType() == ResourceBundle.class && Modifier.isStatic(field.getModifiers())) {
        field.setAccessible(true);
        ResourceBundle words = (ResourceBundle) field.get(null);
        return saysAny(lines, words, NOT_DONE) && !saysAny(lines, words, DONE);
      }
    }
    return false;
  }

  private static boolean saysAny(List<String> lines, ResourceBundle words, List<String> keys) {
    return keys.stream()
        .filter(words::containsKey)
        .map(key -> pattern(words.getString(key)))
        .anyMatch(pattern -> lines.stream().anyMatch(pattern.asMatchPredicate()));
  }

  private static Pattern pattern(String message) {
    String text = message.contains("{0}") ? MessageFormat.format(message, "\0", "\0") : message;
    return Pattern.compile(Pattern.quote(text).replace("\0", "\\E.*\\Q"), Pattern.DOTALL);
  }
}
