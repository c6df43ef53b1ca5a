package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.get;
import static io.psa4j.conformance.platform.Node.set;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.net.SocketFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** URLs whose parameters say where the database is. */
@Tag("outside")
class UrlTest {
  @TempDir Path folder;

  private static boolean hasTable(String database, String table) throws Exception {
    return Postgres.run(Postgres.shared().url(database), "SELECT to_regclass('" + table + "')")
            .get(0)
        != null;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "//127.0.0.1:PORT/?dbname=NAME",
        "//127.0.0.1:PORT/absent?dbname=NAME",
        "///NAME?host=127.0.0.1&port=PORT",
        "?host=127.0.0.1&port=PORT&dbname=NAME",
        "//127.0.0.1:PORT/?PGDBNAME=NAME",
        "///NAME?socketFactory=io.psa4j.conformance.platform.UrlTest$ToLoopback&socketFactoryArg=PORT"
      })
  void storeIsWhereTheDriverFindsItAndKeepsItsAnchorUnderAPlainUrl(String form) throws Exception {
    String database = Postgres.shared().newDatabase();
    String url =
        "jdbc:postgresql:"
            + form.replace("PORT", "" + Postgres.shared().port)
                .replace("PGDBNAME", "#")
                .replace("NAME", database)
                .replace("#", "PGDBNAME")
            + "&user="
            + Postgres.USER
            + "&password="
            + Postgres.PASSWORD;
    Node node = Node.of(folder, url, folder.resolve("anchor").toString());

    try (PsaStore store = node.open()) {
      set(store, 1, "value");
    }

    try (PsaStore store = node.with("psa.store", Postgres.shared().url(database)).open()) {
      assertThat(get(store, 1)).isEqualTo("value");
    }
  }

  @Test
  void storeThatTheFirstReleaseMadeByOverlookingAParameterIsStillFound() throws Exception {
    List<String> names = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      names.add(Postgres.shared().newDatabase());
    }
    String stores = Postgres.shared().url(names.get(0));
    String anchors = Postgres.shared().url(names.get(1));
    try (PsaStore store = Node.of(folder, stores, anchors).open()) {
      set(store, 1, "value");
    }

    try (PsaStore store =
        Node.of(folder, stores + "&dbname=" + names.get(2), anchors + "&dbname=" + names.get(3))
            .open()) {
      assertThat(get(store, 1)).isEqualTo("value");
    }

    assertThat(hasTable(names.get(2), "psa4j_log")).isFalse();
    assertThat(hasTable(names.get(3), "psa4j_anchor")).isFalse();
    Node ambiguous = Node.of(folder, stores + "&dbname=" + names.get(2), anchors);
    Node.assertExcused(ambiguous::initAfresh, "before the question mark");
    ambiguous.with("psa.store", stores + "&port=" + Postgres.freePort()).open().close();
    ambiguous.with("psa.store", stores + "&dbname=" + names.get(0)).open().close();
    ambiguous.with("psa.store", Postgres.shared().url(names.get(2))).open().close();
    Node.assertExcused(ambiguous::open, "both have data");
  }

  /**
   * Connects to a port on loopback whatever the host, as a cloud's connector does to its instance.
   */
  public static final class ToLoopback extends SocketFactory {
    private final int port;

    public ToLoopback(String port) {
      this.port = Integer.parseInt(port);
    }

    @Override
    public Socket createSocket() throws IOException {
      return new Socket(InetAddress.getLoopbackAddress(), port);
    }

    @Override
    public Socket createSocket(String host, int ignored) throws IOException {
      return createSocket();
    }

    @Override
    public Socket createSocket(InetAddress host, int ignored) throws IOException {
      return createSocket();
    }

    @Override
    public Socket createSocket(String host, int ignored, InetAddress local, int localPort)
        throws IOException {
      return createSocket();
    }

    @Override
    public Socket createSocket(InetAddress host, int ignored, InetAddress local, int localPort)
        throws IOException {
      return createSocket();
    }
  }
}
