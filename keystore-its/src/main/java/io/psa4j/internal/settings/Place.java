package io.psa4j.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.sql.DataSource;

/** Where a medium or an anchor is. Its {@code toString} holds no secret. */
public sealed interface Place {
  record Directory(Path path) implements Place {
    @Override
    public String toString() {
      return path.toString();
    }
  }

  record Tpm(String tcti) implements Place {
    @Override
    public String toString() {
      return "tpm:" + tcti;
    }
  }

  /** A database that the application connects to. */
  record Source(DataSource connections) implements Place {
    @Override
    public String toString() {
      // Some print their URL, with its password.
      return "DataSource " + connections.getClass().getName();
    }
  }

  /**
   * A JDBC URL, taken apart. The driver gets the parameters as properties, because it logs a URL
   * that it cannot parse.
   */
  record Url(String address, Map<String, String> parameters, boolean asFirstReleased)
      implements Place {
    /** The parameters that the driver heeds only in a URL. They say where the database is. */
    private static final Pattern LOCATING =
        Pattern.compile("service|(?i:host|port|dbname)|PG(HOST|PORT|DBNAME)");

    private static final String HOST = "(?:[\\w.-]*|\\[[\\w:.%]+])(?::[0-9]{1,5})?";
    private static final Pattern ADDRESS =
        Pattern.compile(
            "jdbc:postgresql:(?://HOST(?:,HOST)*/|//?$|(?!/))[^\\s/&;=@:\"']*"
                .replace("HOST", HOST));

    /**
     * Parses a URL.
     *
     * @throws IllegalArgumentException saying what it must be, and showing nothing of it
     */
    public static Url parse(String text) {
      String[] parts = text.split("\\?", 2);
      if (!ADDRESS.matcher(parts[0]).matches()) {
        throw new IllegalArgumentException(
            "of the form jdbc:postgresql://HOST:PORT/DATABASE?user=NAME&password=SECRET");
      }
      Map<String, String> parameters = new HashMap<>();
      for (String parameter : parts.length > 1 ? parts[1].split("&", -1) : new String[0]) {
        String[] pair = parameter.split("=", 2);
        String value = pair.length > 1 ? pair[1] : "";
        // Inside another value, the password would come back in the server's complaint.
        if (!isSecret(pair[0]) && isSecret(value) && value.contains("=")) {
          throw new IllegalArgumentException("a URL with & between its parameters");
        }
        try {
          parameters.put(pair[0], URLDecoder.decode(value, UTF_8));
        } catch (IllegalArgumentException e) {
          throw new IllegalArgumentException("a URL in which a percent sign is written %25");
        }
      }
      parameters.remove("");
      return new Url(parts[0], Map.copyOf(parameters), false);
    }

    /** Returns the address with the parameters that belong to it. It holds no secret. */
    public String forDriver() {
      String locating =
          parameters.entrySet().stream()
              .filter(each -> !asFirstReleased && LOCATING.matcher(each.getKey()).matches())
              .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), UTF_8))
              .sorted()
              .collect(Collectors.joining("&"));
      return locating.isEmpty() ? address : address + "?" + locating;
    }

    /**
     * Returns what the URL may stand for. The first release overlooked the parameters that say
     * where the database is, and what it stored is where the address alone leads.
     */
    public List<Place> readings() {
      return forDriver().equals(address)
          ? List.of(this)
          : List.of(this, new Url(address, parameters, true));
    }

    /** Returns the database that the address names, which is the user's if it names none. */
    public String statedDatabase() {
      String named =
          address.substring(Math.max(address.lastIndexOf('/'), address.lastIndexOf(':')) + 1);
      return named.isEmpty() ? parameters.getOrDefault("user", "") : named;
    }

    private static boolean isSecret(String name) {
      return name.toLowerCase(Locale.ROOT).contains("password");
    }

    /** Returns a message of the driver or the server without this URL's passwords. */
    public String censor(String message) {
      String censored = message;
      for (Map.Entry<String, String> parameter : parameters.entrySet()) {
        if (isSecret(parameter.getKey()) && !parameter.getValue().isEmpty()) {
          censored = censored.replace(parameter.getValue(), "...");
        }
      }
      return censored;
    }

    @Override
    public String toString() {
      String schema = parameters.get("currentSchema");
      String url = forDriver();
      return schema == null
          ? url
          : url + (url.equals(address) ? "?" : "&") + "currentSchema=" + schema;
    }
  }
}
