package io.psa4j;

import io.psa4j.internal.settings.Details.InForce;
import io.psa4j.internal.settings.Home;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.text.Times;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of each setting and where it came from, with the parsers that give it a type. */
final class SettingValues {
  private static final Pattern SCHEME = Pattern.compile("^[\"']?([A-Za-z][A-Za-z0-9]+):");
  private static final Pattern VARIABLE = Pattern.compile("^\\$\\w|\\$\\{|^%\\w+%");
  private static final Pattern COMMENT = Pattern.compile("\\s#(\\s|$)");
  private static final Pattern SIZE =
      Pattern.compile("([0-9]{1,15}) ?(?:([KMGT])(?:i?B)?|B)?", Pattern.CASE_INSENSITIVE);

  /** A value and its origin in words. */
  sealed interface Source {
    String origin();
  }

  /** Text, with the directory to which a path in it is relative. */
  record Written(String text, String origin, Path base) implements Source {}

  record Given(Place place, String origin) implements Source {}

  private final Map<Setting, Source> sources;
  private final Home home;
  private final Map<Setting, InForce> inForce = new EnumMap<>(Setting.class);

  SettingValues(Map<Setting, Source> sources, Home home) {
    this.sources = sources;
    this.home = home;
  }

  /** Returns the settings that have been parsed. */
  List<InForce> inForce() {
    return List.copyOf(inForce.values());
  }

  private <T> T note(Setting setting, T value, Object shown) {
    Source source = sources.get(setting);
    inForce.put(
        setting,
        new InForce(
            setting.key, shown.toString(), source == null ? "the default" : source.origin()));
    return value;
  }

  private <T> T parse(Setting setting, Supplier<T> fallback, Function<Written, T> parser) {
    T value =
        sources.get(setting) instanceof Written written ? parser.apply(written) : fallback.get();
    return note(setting, value, value);
  }

  Path directory(Setting setting, Supplier<Path> fallback) {
    return parse(
        setting,
        () -> fallback.get().toAbsolutePath().normalize(),
        source -> path(setting, source, source.text(), "a directory"));
  }

  Place place(Setting setting, Supplier<Place> fallback) {
    return sources.get(setting) instanceof Given given
        ? note(setting, given.place(), given.place())
        : parse(setting, fallback, source -> place(setting, source));
  }

  private Place place(Setting setting, Written source) {
    String text = source.text();
    if (text.startsWith("jdbc:")) {
      withoutComment(setting, source, "jdbc:...", "a URL");
      try {
        return Place.Url.parse(text);
      } catch (IllegalArgumentException e) {
        throw invalid(setting, source, "jdbc:...", String.valueOf(e.getMessage()));
      }
    }
    if (setting == Setting.ANCHOR && text.startsWith("tpm:")) {
      return new Place.Tpm(tcti(setting, source));
    }
    String expected =
        setting == Setting.ANCHOR
            ? "a directory, a URL that starts with jdbc:postgresql:, or tpm: and a TCTI"
            : "a directory, or a URL that starts with jdbc:postgresql:";
    return new Place.Directory(
        path(setting, source, text, SCHEME.matcher(text).find() ? expected : "a directory"));
  }

  private static String tcti(Setting setting, Written source) {
    String tcti =
        Text.strip(
            withoutComment(setting, source, source.text(), "a TPM").substring("tpm:".length()));
    if (tcti.isEmpty()) {
      throw invalid(setting, source, "tpm:", "followed by a TCTI, as in tpm:device:/dev/tpmrm0");
    }
    return tcti;
  }

  private static String withoutComment(Setting setting, Written source, String shown, String what) {
    if (COMMENT.matcher(source.text()).find()) {
      throw invalid(setting, source, shown, what + ", with any comment on a line of its own");
    }
    return source.text();
  }

  private Path path(Setting setting, Written source, String text, String what) {
    Matcher scheme = SCHEME.matcher(text);
    if (scheme.find()) {
      // The rest of a URL can hold a password, so only its scheme is shown.
      boolean quoted = scheme.start(1) > 0;
      throw invalid(
          setting,
          source,
          scheme.group() + "...",
          quoted ? "written without quotation marks" : what);
    }
    if (text.startsWith("\"") || text.startsWith("'")) {
      throw invalid(setting, source, text, what + ", written without quotation marks");
    }
    // Taken literally, either would name a new, empty store where the user expects the old one.
    if (VARIABLE.matcher(text).find()) {
      throw invalid(setting, source, text, what + ", written without variables (~ works)");
    }
    withoutComment(setting, source, text, what);
    try {
      boolean inHome = text.equals("~") || text.startsWith("~/");
      Path path = inHome ? home.resolve("." + text.substring(1)) : source.base().resolve(text);
      return path.toAbsolutePath().normalize();
    } catch (InvalidPathException e) {
      throw invalid(setting, source, text, "a path that this system and locale can spell");
    }
  }

  /** Returns {@code password}, or a scheme in lower case with an absolute path or a TCTI. */
  String rootKey(Setting setting) {
    return parse(
        setting,
        () -> "password",
        source -> {
          String[] parts = source.text().split(":", 2);
          String scheme = parts[0].toLowerCase(Locale.ROOT);
          String rest = parts.length > 1 ? Text.strip(parts[1]) : "";
          if (scheme.equals("password") && parts.length == 1) {
            return scheme;
          }
          if (scheme.equals("tpm") && parts.length > 1) {
            return "tpm:" + tcti(setting, source);
          }
          // A PKCS#11 URI is no file name, and can hold a PIN.
          boolean isFile =
              scheme.equals("file") || (scheme.equals("pkcs11") && !rest.matches("(?s)[a-z-]+=.*"));
          if (isFile && !rest.isEmpty()) {
            return scheme + ":" + path(setting, source, rest, "the path of a file");
          }
          // Someone may take psa.rootKey=password to mean "put the password here".
          throw invalid(
              setting,
              source,
              "...",
              "'password', file: and a key file, pkcs11: and a SunPKCS11 configuration file, or"
                  + " tpm: and a TCTI");
        });
  }

  /** Returns the text, or an empty string. */
  String name(Setting setting) {
    return parse(
        setting,
        () -> "",
        source -> {
          if (!source.text().matches("[\\w.-]{1,100}")) {
            throw invalid(
                setting,
                source,
                source.text(),
                "up to 100 letters, digits, dots, hyphens and underscores");
          }
          return source.text();
        });
  }

  /** Returns which of the choices the setting has; the first is the default. */
  String choice(Setting setting, String... choices) {
    return parse(
        setting,
        () -> choices[0],
        source ->
            Arrays.stream(choices)
                .filter(source.text()::equalsIgnoreCase)
                .findAny()
                .orElseThrow(
                    () ->
                        invalid(
                            setting,
                            source,
                            source.text(),
                            "'" + String.join("' or '", choices) + "'")));
  }

  /** Returns the names in a list, or all but those that a list marks with a minus. */
  Set<String> subset(Setting setting, String... names) {
    Set<String> all = Set.of(names);
    if (!(sources.get(setting) instanceof Written source)
        || source.text().equalsIgnoreCase("all")) {
      return note(setting, all, "all");
    }
    boolean excluding = source.text().startsWith("-");
    Set<String> chosen = new HashSet<>(excluding ? all : Set.of());
    for (String word :
        source.text().toLowerCase(Locale.ROOT).replaceFirst("[\\s,]+$", "").split("[\\s,]+", -1)) {
      String name = excluding ? word.replaceFirst("^-", "") : word;
      if (!all.contains(name) || excluding != word.startsWith("-")) {
        throw invalid(
            setting,
            source,
            source.text(),
            "'all', some of " + String.join(", ", names) + ", or some of them each after a minus");
      }
      if (excluding) {
        chosen.remove(name);
      } else {
        chosen.add(name);
      }
    }
    return note(setting, Set.copyOf(chosen), source.text());
  }

  int nonZeroInt(Setting setting, int fallback) {
    return parse(
        setting,
        () -> fallback,
        source -> {
          if (source.text().matches("[-+]?[0-9]{1,10}")) {
            long value = Long.parseLong(source.text());
            if (value != 0 && value == (int) value) {
              return (int) value;
            }
          }
          throw invalid(setting, source, source.text(), "a signed 32-bit number other than 0");
        });
  }

  int position(Setting setting) {
    if (!(sources.get(setting) instanceof Written source)
        || source.text().equalsIgnoreCase("first")) {
      return note(setting, 1, "first");
    }
    if (source.text().equalsIgnoreCase("last")) {
      return note(setting, Integer.MAX_VALUE, "last");
    }
    if (!source.text().matches("[1-9][0-9]{0,3}")) {
      throw invalid(setting, source, source.text(), "'first', 'last' or a number from 1");
    }
    return note(setting, Integer.parseInt(source.text()), source.text());
  }

  OptionalLong size(Setting setting) {
    if (!(sources.get(setting) instanceof Written source)
        || source.text().equalsIgnoreCase("none")) {
      return note(setting, OptionalLong.empty(), "none");
    }
    Matcher size = SIZE.matcher(source.text());
    if (size.matches()) {
      String unit = size.group(2);
      int shift = unit == null ? 0 : 10 * ("KMGT".indexOf(unit.toUpperCase(Locale.ROOT)) + 1);
      long number = Long.parseLong(size.group(1));
      if (number <= Long.MAX_VALUE >> shift) {
        return note(setting, OptionalLong.of(number << shift), source.text());
      }
    }
    throw invalid(setting, source, source.text(), "a size such as 65536 or 64M, or 'none'");
  }

  Duration time(Setting setting, String fallback) {
    Written source =
        sources.get(setting) instanceof Written written
            ? written
            : new Written(fallback, "", Path.of(""));
    Duration time =
        Times.parse(source.text())
            .orElseThrow(() -> invalid(setting, source, source.text(), Times.EXPECTED));
    return note(setting, time, source.text());
  }

  private static IllegalArgumentException invalid(
      Setting setting, Source source, String shown, String expected) {
    return new IllegalArgumentException(
        "%s is %s in %s, but it must be %s."
            .formatted(setting.key, Text.quote(shown), source.origin(), expected));
  }
}
