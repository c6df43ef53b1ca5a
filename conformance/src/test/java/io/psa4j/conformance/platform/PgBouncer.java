package io.psa4j.conformance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** A pooler of a test's own, on loopback. */
final class PgBouncer implements AutoCloseable {
  private final int port = Postgres.freePort();
  private final Path folder;
  private final Process process;

  PgBouncer(Postgres server, String mode, int poolSize) throws Exception {
    Path program =
        Programs.requireOneOf(
            "pgbouncer",
            Stream.of("/usr/sbin", "/usr/bin", "/usr/local/bin", "/opt/homebrew/bin")
                .map(each -> Path.of(each, "pgbouncer")));
    folder = ServerAccount.newFolder("psa4j-pgbouncer");
    Files.writeString(
        folder.resolve("users"), "\"%s\" \"%s\"\n".formatted(Postgres.USER, Postgres.PASSWORD));
    Files.writeString(
        folder.resolve("ini"),
        """
        [databases]
        * = host=127.0.0.1 port=%s
        [pgbouncer]
        listen_addr = 127.0.0.1
        listen_port = %s
        unix_socket_dir =
        auth_type = plain
        auth_file = users
        pool_mode = %s
        default_pool_size = %s
        server_round_robin = 1
        ignore_startup_parameters = extra_float_digits
        """
            .formatted(server.port, port, mode, poolSize));
    Path log = folder.resolve("log");
    process =
        Programs.prepare(folder, Map.of(), ServerAccount.command(program, "ini"))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Node.await(() -> !process.isAlive() || Files.readString(log).contains("process up"));
    assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
  }

  String url(String database) {
    return Postgres.url(port, database);
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    ServerAccount.delete(folder);
  }
}
