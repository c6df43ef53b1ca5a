package io.psa4j;

import io.psa4j.internal.text.Text;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of each setting and where it came from, with the parsers that give it a type. */
final class SettingValues {
  private static final Pattern SCHEME = Pattern.compile("^([A-Za-z][A-Za-z0-9]+):");
  private static final Pattern VARIABLE = Pattern.compile("^\\$\\w|\\$\\{|^%\\w+%");
  private static final Pattern COMMENT = Pattern.compile("\\s#(\\s|$)");
  private static final Pattern SIZE =
      Pattern.compile("([0-9]{1,15}) ?(?:([KMGT])(?:i?B)?|B)?", Pattern.CASE_INSENSITIVE);

  /** A value, its origin in words, and the directory to which a path in it is relative. */
  record Source(String text, String origin, Path base) {}

  private final Map<Setting, Source> sources;
  private final Path home;

  SettingValues(Map<Setting, Source> sources, Path home) {
    this.sources = sources;
    this.home = home;
  }

  Path directory(Setting setting, Supplier<Path> fallback) {
    Source source = sources.get(setting);
    if (source == null) {
      return fallback.get().toAbsolutePath().normalize();
    }
    String text = source.text();
    Matcher scheme = SCHEME.matcher(text);
    if (scheme.find()) {
      // The rest of a URL can hold a password, so only its scheme is shown.
      throw invalid(setting, source, scheme.group() + "...", "a directory");
    }
    if (text.startsWith("\"") || text.startsWith("'")) {
      throw invalid(setting, source, text, "a directory, written without quotation marks");
    }
    // Taken literally, either would name a new, empty store where the user expects the old one.
    if (VARIABLE.matcher(text).find()) {
      throw invalid(setting, source, text, "a directory, written without variables (~ works)");
    }
    if (COMMENT.matcher(text).find()) {
      throw invalid(setting, source, text, "a directory, with any comment on a line of its own");
    }
    try {
      boolean inHome = text.equals("~") || text.startsWith("~/");
      Path path = inHome ? home.resolve("." + text.substring(1)) : source.base().resolve(text);
      return path.toAbsolutePath().normalize();
    } catch (InvalidPathException e) {
      throw invalid(setting, source, text, "a path that this system and locale can spell");
    }
  }

  /** Returns which of the choices the setting has; the first is the default. */
  String choice(Setting setting, String... choices) {
    Source source = sources.get(setting);
    if (source == null) {
      return choices[0];
    }
    for (String choice : choices) {
      if (choice.equalsIgnoreCase(source.text())) {
        return choice;
      }
    }
    // Someone may take psa.rootKey=password to mean "put the password here".
    String shown = setting == Setting.ROOT_KEY ? "..." : source.text();
    throw invalid(setting, source, shown, "'" + String.join("' or '", choices) + "'");
  }

  int nonZeroInt(Setting setting, int fallback) {
    Source source = sources.get(setting);
    if (source == null) {
      return fallback;
    }
    if (source.text().matches("[-+]?[0-9]{1,10}")) {
      long value = Long.parseLong(source.text());
      if (value != 0 && value == (int) value) {
        return (int) value;
      }
    }
    throw invalid(setting, source, source.text(), "a signed 32-bit number other than 0");
  }

  OptionalLong size(Setting setting) {
    Source source = sources.get(setting);
    if (source == null || source.text().equalsIgnoreCase("none")) {
      return OptionalLong.empty();
    }
    Matcher size = SIZE.matcher(source.text());
    if (size.matches()) {
      String unit = size.group(2);
      int shift = unit == null ? 0 : 10 * ("KMGT".indexOf(unit.toUpperCase(Locale.ROOT)) + 1);
      long number = Long.parseLong(size.group(1));
      if (number <= Long.MAX_VALUE >> shift) {
        return OptionalLong.of(number << shift);
      }
    }
    throw invalid(setting, source, source.text(), "a size such as 65536 or 64M, or 'none'");
  }

  private static IllegalArgumentException invalid(
      Setting setting, Source source, String shown, String expected) {
    return new IllegalArgumentException(
        "%s is %s in %s, but it must be %s."
            .formatted(setting.key, Text.quote(shown), source.origin(), expected));
  }
}
