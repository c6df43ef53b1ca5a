package io.psa4j.internal.text;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads lengths of time as settings and options have them. */
public final class Times {
  public static final String EXPECTED = "a time such as 30s, 5m, 2h or 1d, or 0";

  private static final Pattern TIME =
      Pattern.compile("([0-9]{1,5}) ?(s|m|min|h|d)|0", Pattern.CASE_INSENSITIVE);

  private Times() {}

  public static Optional<Duration> parse(String text) {
    Matcher time = TIME.matcher(text);
    if (!time.matches()) {
      return Optional.empty();
    }
    if (time.group(1) == null) {
      return Optional.of(Duration.ZERO);
    }
    ChronoUnit unit =
        switch (Character.toLowerCase(time.group(2).charAt(0))) {
          case 's' -> ChronoUnit.SECONDS;
          case 'm' -> ChronoUnit.MINUTES;
          case 'h' -> ChronoUnit.HOURS;
          default -> ChronoUnit.DAYS;
        };
    return Optional.of(Duration.of(Long.parseLong(time.group(1)), unit));
  }
}
