package io.psa4j.conformance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.postgresql.PostgreSQLContainer;

/**
 * A real server on loopback: in a container where a Docker engine answers, and the installed one
 * elsewhere.
 */
public abstract class Postgres implements AutoCloseable {
  public static final String USER = "psa";
  public static final String PASSWORD = "database-secret";

  /** A user who has to prove the password, by SCRAM. */
  static final String ASKED = "asked";

  private static final AtomicInteger DATABASES = new AtomicInteger();
  private static Postgres shared;

  final int port = freePort();

  /** Returns the server that tests share. It ends with the JVM. */
  public static synchronized Postgres shared() throws Exception {
    if (shared == null) {
      shared = create();
    }
    return shared;
  }

  /** Starts a server that the caller may stop. */
  public static Postgres create() throws Exception {
    return prepare(hasDocker() ? new InContainer() : new InstalledPostgres());
  }

  /** Starts a server that the caller may configure, and give a standby. */
  static InstalledPostgres installed() throws Exception {
    return prepare(new InstalledPostgres());
  }

  private static <T extends Postgres> T prepare(T server) throws SQLException {
    Runtime.getRuntime().addShutdownHook(new Thread(server::close));

    server.administer("CREATE ROLE " + USER + " LOGIN PASSWORD '" + PASSWORD + "'");
    server.administer(
        "CREATE ROLE %s LOGIN PASSWORD '%s' IN ROLE %s".formatted(ASKED, PASSWORD, USER));
    return server;
  }

  /**
   * Testcontainers is slow to find that there is no engine, so it is asked only if there may be.
   */
  private static boolean hasDocker() {
    String home = System.getProperty("user.home");
    boolean possible =
        System.getenv("DOCKER_HOST") != null
            || System.getProperty("os.name").startsWith("Windows")
            || Stream.of(
                    "/var/run/docker.sock",
                    home + "/.docker/run/docker.sock",
                    System.getenv("XDG_RUNTIME_DIR") + "/docker.sock")
                .anyMatch(socket -> Files.exists(Path.of(socket)));
    return possible && DockerClientFactory.instance().isDockerAvailable();
  }

  static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends the server, without letting it write anything more if {@code abruptly}. */
  public abstract void stop(boolean abruptly) throws Exception;

  public abstract void start() throws Exception;

  @Override
  public abstract void close();

  /** Creates an empty database that the user owns, and returns its name. */
  public String newDatabase() throws SQLException {
    String name = "test" + DATABASES.incrementAndGet();
    administer("CREATE DATABASE " + name + " OWNER " + USER);
    return name;
  }

  public String url(String database) {
    return url(port, database);
  }

  public String urlWithScram(String database) {
    return url(database).replace("user=" + USER, "user=" + ASKED);
  }

  static String url(int port, String database) {
    return "jdbc:postgresql://127.0.0.1:%s/%s?user=%s&password=%s"
        .formatted(port, database, USER, PASSWORD);
  }

  void administer(String sql) throws SQLException {
    run(administrator("postgres"), sql);
  }

  String administrator(String database) {
    return "jdbc:postgresql://127.0.0.1:%s/%s?user=postgres&password=postgres"
        .formatted(port, database);
  }

  static void dump(String url) throws SQLException {
    run(
        url,
        "CREATE TABLE old_log AS TABLE psa4j_log; CREATE TABLE old_piece AS TABLE psa4j_piece");
  }

  static void restoreDump(String url) throws SQLException {
    run(
        url,
        "DELETE FROM psa4j_log; DELETE FROM psa4j_piece; INSERT INTO psa4j_log TABLE old_log;"
            + " INSERT INTO psa4j_piece TABLE old_piece");
  }

  /** Runs statements, and returns the first column of the first one's rows. */
  public static List<Object> run(String url, String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      List<Object> column = new ArrayList<>();
      if (statement.execute(sql)) {
        for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
          column.add(rows.getObject(1));
        }
      }
      return column;
    }
  }

  private static final class InContainer extends Postgres {
    private final PostgreSQLContainer container =
        new PostgreSQLContainer("postgres:17-alpine")
            .withUsername("postgres")
            .withPassword("postgres");

    InContainer() {
      // A port that Docker chose would change at each restart.
      container.setPortBindings(List.of("127.0.0.1:" + port + ":5432"));
      container.start();
    }

    @Override
    public void start() throws InterruptedException {
      container.getDockerClient().startContainerCmd(container.getContainerId()).exec();
      for (int tries = 1; ; tries++) {
        try {
          administer("SELECT 1");
          return;
        } catch (SQLException e) {
          assertThat(tries).as("tries until the server answers: %s", e).isLessThan(1200);
          Thread.sleep(100);
        }
      }
    }

    @Override
    public void stop(boolean abruptly) {
      container
          .getDockerClient()
          .stopContainerCmd(container.getContainerId())
          .withTimeout(abruptly ? 0 : 60)
          .exec();
    }

    @Override
    public void close() {
      container.stop();
    }
  }
}
