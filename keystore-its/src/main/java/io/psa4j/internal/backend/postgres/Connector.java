package io.psa4j.internal.backend.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.settings.Place;
import io.psa4j.internal.support.Libraries;
import io.psa4j.internal.text.Text;
import java.net.URLDecoder;
import java.sql.Driver;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes the connections to one place, and reads its URL as the driver does. */
final class Connector {
  /** No answer takes this long: waiting for a lock asks again sooner. */
  private static final int ANSWER_MILLIS = 30_000;

  private static final String SCHEMA = "currentSchema";

  private final Place place;
  private final String setting;

  /** Null until the first connection has told. */
  private volatile @Nullable Boolean pooled;

  Connector(Place place, String setting) {
    this.place = place;
    this.setting = setting;
  }

  Session connect() throws SQLException, PsaException {
    if (place instanceof Place.Source source) {
      Session session =
          Session.on(source.connections().getConnection(), ANSWER_MILLIS, null, pooled);
      pooled = session.isPooled();
      return session;
    }
    Place.Url url = (Place.Url) place;
    Properties properties = new Properties();
    Map<String, String> given = url.parameters().containsKey("service") ? resolved(url) : Map.of();
    properties.setProperty("ApplicationName", "psa4j");
    properties.setProperty("maxResultBuffer", "64M");
    if (given.getOrDefault("socketTimeout", "0").equals("0")) {
      properties.setProperty("socketTimeout", Integer.toString(ANSWER_MILLIS / 1000));
    }
    if (hasSeveralHosts() && given.getOrDefault("targetServerType", "any").equals("any")) {
      properties.setProperty("targetServerType", "preferPrimary");
    }
    properties.putAll(url.parameters());
    // Statements that are sent together must share a transaction, and with it their search path.
    properties.setProperty("preferQueryMode", "extended");
    // A pooler refuses or drops a search path that comes with the connection.
    String searchPath = (String) properties.remove(SCHEMA);
    return Session.on(
        driver(url).connect(url.forDriver(), properties), ANSWER_MILLIS, searchPath, null);
  }

  boolean hasSeveralHosts() throws PsaException {
    return place instanceof Place.Url url
        && (url.forDriver().equals(url.address())
            ? url.address().matches("[^/]*//[^/]*,.*")
            : resolved(url).getOrDefault("PGHOST", "").contains(","));
  }

  boolean namesSchema() {
    return place instanceof Place.Url url && url.parameters().containsKey(SCHEMA);
  }

  /** Returns the names of the database and the schema in a URL. */
  String identity(Place.Url url) throws PsaException {
    String database = url.statedDatabase();
    // A pool's URL has always been taken by its address.
    if (place instanceof Place.Url && !url.forDriver().equals(url.address())) {
      String named = resolved(url).getOrDefault("PGDBNAME", database);
      database = named.equals(URLDecoder.decode(database, UTF_8)) ? database : named;
    }
    return "postgresql:" + database + "." + url.parameters().getOrDefault(SCHEMA, "");
  }

  /** Returns the servers that a URL leads to, in one order. */
  String servers(Place.Url url) throws PsaException {
    for (String route : List.of("cloudSqlInstance", "socketFactoryArg")) {
      if (url.parameters().containsKey("socketFactory") && url.parameters().containsKey(route)) {
        return url.censor(url.parameters().get(route));
      }
    }
    Map<String, String> all = resolved(url);
    List<String> hosts = List.of(all.getOrDefault("PGHOST", "").split(",", -1));
    List<String> ports = List.of(all.getOrDefault("PGPORT", "").split(",", -1));
    return IntStream.range(0, hosts.size())
        .mapToObj(
            i ->
                hosts
                        .get(i)
                        .toLowerCase(Locale.ROOT)
                        .replaceFirst("^(127\\.0\\.0\\.1|\\[::1])$", "localhost")
                    + ":"
                    + ports.get(Math.min(i, ports.size() - 1)))
        .sorted()
        .collect(Collectors.joining(","));
  }

  /** Returns every property as the driver understands it. */
  private Map<String, String> resolved(Place.Url url) throws PsaException {
    Properties properties = new Properties();
    properties.putAll(url.parameters());
    Map<String, String> all = new HashMap<>();
    try {
      for (DriverPropertyInfo each : driver(url).getPropertyInfo(url.forDriver(), properties)) {
        if (each.value != null) {
          all.put(each.name, each.value);
        }
      }
    } catch (SQLException e) {
      throw refusal(url);
    }
    return all;
  }

  private Driver driver(Place.Url url) throws PsaException {
    try {
      // DriverManager would look for the application's drivers, which it does only once.
      Driver driver =
          (Driver)
              Libraries.load("postgresql", "org.postgresql.Driver").getConstructor().newInstance();
      if (!driver.acceptsURL(url.forDriver())) {
        throw refusal(url);
      }
      return driver;
    } catch (ReflectiveOperationException e) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          setting
              + " names a PostgreSQL database, but its JDBC driver is missing. Add"
              + " org.postgresql:postgresql to the class path.");
    } catch (SQLException e) {
      throw refusal(url);
    }
  }

  private PsaException refusal(Place.Url url) {
    return new PsaException(
        Status.INVALID_ARGUMENT,
        "The PostgreSQL driver does not accept the address %s. Correct %s%s."
            .formatted(
                Text.quote(url),
                setting,
                url.parameters().containsKey("service")
                    ? ", or define its service in pg_service.conf"
                    : ""));
  }
}
