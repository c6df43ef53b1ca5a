package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.apps.Https;
import io.psa4j.conformance.apps.Identities;
import io.psa4j.conformance.apps.Jars;
import io.psa4j.conformance.apps.Manual;
import io.psa4j.conformance.apps.Site;
import io.psa4j.conformance.programs.Frameworks;
import java.io.IOException;
import java.nio.file.Files;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The manual's hook renews the same key and then a new one, while clients keep making handshakes.
 */
@Tag("outside")
class RenewalIT extends WithReferences {
  private static final String SPRING =
      """
      server.address=127.0.0.1
      server.port=0
      spring.ssl.bundle.watch.file.quiet-period=50ms
      """;

  private final List<Throwable> lost = new CopyOnWriteArrayList<>();
  private final Set<Certificate> served = ConcurrentHashMap.newKeySet();
  private final AtomicInteger handshakes = new AtomicInteger();
  private volatile boolean over;

  private static Manual page() throws IOException {
    return Manual.page("servers.md");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --keystore server.psa"})
  void tomcat_losesNoHandshake(String store) throws Exception {
    refer("server.p12", "--alias server" + store);
    Child tomcat = work.java(List.of(AGENT), LIBRARIES, Frameworks.class, "Tomcat");

    renewUnderLoad(portOf(tomcat), hook() + store, () -> tomcat.type("reload\n"));
  }

  @ParameterizedTest
  @CsvSource({"0, server.p12", "1, server.pem"})
  void springBoot_losesNoHandshake(int block, String file) throws Exception {
    refer(file, "--alias server");
    Jars.springBoot(work.path("app.jar"));
    Files.writeString(
        work.path("application.properties"),
        page().section("Spring Boot").blocks("properties").get(block) + SPRING);
    String output =
        Shell.run(work, "java -javaagent:\"$PSA_HOME/psa4j-all.jar\" -jar app.jar")
            .awaitOutput("Started SpringApp");

    renewUnderLoad(
        Integer.parseInt(output.replaceFirst("(?s).*started on port (\\d+).*", "$1")),
        hook().replace("server.p12", file),
        () -> true);
  }

  private static String hook() throws IOException {
    return page().section("Renewing").blocks("sh").get(0).strip();
  }

  private void renewUnderLoad(int port, String hook, Callable<?> reload) throws Exception {
    Certificate[] renewed = Identities.issue(Site.SERVER, Site.CLIENT);
    KeyStore trusted = Identities.trusting(Site.SERVER, Https.NEXT);
    trusted.setCertificateEntry("renewed", renewed[0]);
    List<Thread> clients =
        Stream.generate(() -> new Thread(() -> call(port, trusted))).limit(2).toList();
    clients.forEach(Thread::start);
    try {
      awaitServing(Site.SERVER.getCertificate());
      Files.writeString(work.path("fullchain.pem"), Identities.pem(renewed));
      Shell.run(work, hook.replace("privkey.pem", "")).done();
      reload.call();
      awaitServing(renewed[0]);

      Files.writeString(work.path("privkey.pem"), Identities.pem(Https.NEXT));
      Files.writeString(work.path("fullchain.pem"), Identities.pem(Https.NEXT.getCertificate()));
      Shell.run(work, hook + "\n" + hook).done();
      reload.call();
      awaitServing(Https.NEXT.getCertificate());
    } finally {
      over = true;
      for (Thread client : clients) {
        client.join();
      }
    }
    assertThat(lost).as("lost among %s handshakes", handshakes).isEmpty();
    System.out.println("Renewed during " + handshakes + " handshakes.");
  }

  private void awaitServing(Certificate certificate) throws Exception {
    Child.await("the next certificate", () -> served.contains(certificate) || !lost.isEmpty());
  }

  private void call(int port, KeyStore trusted) {
    while (!over) {
      try {
        served.add(Https.handshake(port, "", trusted));
        handshakes.incrementAndGet();
        // The hook needs some of the two cores.
        Thread.sleep(10);
      } catch (Exception e) {
        lost.add(e);
      }
    }
  }
}
