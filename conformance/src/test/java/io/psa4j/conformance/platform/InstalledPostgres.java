package io.psa4j.conformance.platform;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A cluster of a test's own, run by the PostgreSQL that is installed. It has synchronous_commit
 * off, so only a commit that asks for the disk survives a kill.
 */
final class InstalledPostgres extends Postgres {
  private final Path programs = findPrograms();
  private final Path folder = ServerAccount.newFolder("psa4j-postgres");

  InstalledPostgres() throws IOException {
    tool("initdb", "-N", "-A", "trust", "-U", "postgres", "-E", "UTF8", "-D", "data");
    Path rules = folder.resolve("data/pg_hba.conf");
    Files.writeString(
        rules, "host all " + ASKED + " 127.0.0.1/32 scram-sha-256\n" + Files.readString(rules));
    configureAndStart();
  }

  private InstalledPostgres(Postgres primary) throws IOException {
    tool(
        "pg_basebackup",
        "-N",
        "-c",
        "fast",
        "-R",
        "-h",
        "127.0.0.1",
        "-p",
        "" + primary.port,
        "-U",
        "postgres",
        "-D",
        "data");
    configureAndStart();
  }

  private static Path findPrograms() throws IOException {
    Path debian = Path.of("/usr/lib/postgresql");
    try (Stream<Path> versions = Files.isDirectory(debian) ? Files.list(debian) : Stream.empty()) {
      return Programs.requireOneOf(
              "PostgreSQL",
              Stream.concat(
                      versions.sorted(Comparator.reverseOrder()).map(each -> each.resolve("bin")),
                      Stream.of(System.getenv("PATH").split(File.pathSeparator)).map(Path::of))
                  .map(each -> each.resolve("initdb")))
          .getParent();
    }
  }

  private void configureAndStart() throws IOException {
    Files.writeString(
        folder.resolve("data/postgresql.conf"),
        """
        port = %s
        listen_addresses = '127.0.0.1'
        unix_socket_directories = ''
        max_connections = 200
        synchronous_commit = off
        wal_writer_delay = 10s
        """
            .formatted(port),
        StandardOpenOption.APPEND);
    start();
  }

  /** Starts a standby, which has all that this server has now. */
  InstalledPostgres standby() throws IOException {
    InstalledPostgres standby = new InstalledPostgres(this);
    Runtime.getRuntime().addShutdownHook(new Thread(standby::close));
    return standby;
  }

  void promote() throws IOException {
    tool("pg_ctl", "-D", "data", "-w", "promote");
  }

  /** Changes a setting, and returns once new connections have it. */
  void set(String name, String value) throws Exception {
    administer("ALTER SYSTEM SET %s = '%s'".formatted(name, value));
    administer("SELECT pg_reload_conf()");
    Node.await(() -> run(administrator("postgres"), "SHOW " + name).equals(List.of(value)));
  }

  private void tool(String name, String... arguments) throws IOException {
    List<String> command = ServerAccount.command(programs.resolve(name), arguments);
    Programs.run(Programs.prepare(folder, Map.of(), command), new byte[0]).done();
  }

  @Override
  public void start() throws IOException {
    tool("pg_ctl", "-D", "data", "-l", "log", "-w", "-t", "120", "start");
  }

  @Override
  public void stop(boolean abruptly) throws IOException {
    tool("pg_ctl", "-D", "data", "-m", abruptly ? "immediate" : "fast", "-w", "stop");
  }

  @Override
  public synchronized void close() {
    try {
      if (Files.exists(folder.resolve("data/postmaster.pid"))) {
        stop(/* abruptly= */ true);
      }
      ServerAccount.delete(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
