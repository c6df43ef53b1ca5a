package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.AuditEvent;
import io.psa4j.Settings;
import io.psa4j.conformance.platform.Postgres;
import io.psa4j.internal.support.Secrets;
import io.psa4j.its.PsaStore;
import io.psa4j.provider.PsaProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.crypto.Mac;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The distribution against a real PostgreSQL server. */
@Tag("outside")
class FleetIT extends InAWorkspace {
  private static final int NODES = 4;
  private static final int KEYS = 1000;

  private Settings useDatabase(Postgres server) throws Exception {
    Files.writeString(
        work.path("root.key"), Base64.getEncoder().encodeToString(Secrets.random(32)) + "\n");
    Map<String, String> settings =
        Map.of(
            "psa.store", server.url(server.newDatabase()),
            "psa.anchor", server.url(server.newDatabase()),
            "psa.rootKey", "file:" + work.path("root.key"));
    work.environment.put("PSA_STORE", settings.get("psa.store"));
    work.environment.put("PSA_ANCHOR", settings.get("psa.anchor"));
    work.environment.put("PSA_ROOT_KEY", settings.get("psa.rootKey"));
    return Settings.of(settings);
  }

  private static KeyStore load(Settings settings) throws Exception {
    KeyStore keys = KeyStore.getInstance("PSA-ITS", new PsaProvider(settings));
    keys.load(null, null);
    return keys;
  }

  @Test
  void everyAcknowledgedKeyOfFourJvmsSurvivesAKilledAndAStoppedServer() throws Exception {
    try (Postgres server = Postgres.create()) {
      Settings settings = useDatabase(server);
      List<Child> nodes = new ArrayList<>();
      for (int i = 0; i < NODES; i++) {
        nodes.add(work.java(List.of(), FleetNode.class, "node" + i, KEYS));
      }

      for (int outage = 1; outage <= 2; outage++) {

        nodes
            .get(0)
            .awaitOutput("stored node0-" + (outage * (KEYS / 3) - 200) + System.lineSeparator());
        for (int i = 0; i < NODES; i++) {
          nodes.get(i).awaitOutput("stored node" + i + "-0");
        }
        server.stop(/* abruptly= */ outage == 1);
        // None can pass this third of its keys before the outage.
        for (Child node : nodes) {
          node.type("\n");
        }
        nodes.get(0).awaitOutput("outage " + outage);
        server.start();
      }

      List<String> acknowledged = new ArrayList<>();
      for (Child node : nodes) {
        String output = node.done();
        assertThat(output).doesNotContain(Postgres.PASSWORD);
        output
            .lines()
            .filter(line -> line.startsWith("stored "))
            .forEach(line -> acknowledged.add(line.substring(7)));
      }
      assertThat(acknowledged).hasSize(NODES * KEYS);
      KeyStore keys = load(settings);
      assertThat(new HashSet<>(Collections.list(keys.aliases())))
          .isEqualTo(new HashSet<>(acknowledged));
      Mac ours = Mac.getInstance("HmacSHA256", keys.getProvider());
      Mac expected = Mac.getInstance("HmacSHA256", "SunJCE");
      for (String alias : acknowledged) {
        ours.init(keys.getKey(alias, null));
        expected.init(FleetNode.keyFor(alias));
        assertThat(ours.doFinal()).as(alias).isEqualTo(expected.doFinal());
      }
      try (PsaStore store = PsaStore.open(settings, null)) {
        assertThat(store.auditLog())
            .filteredOn(event -> event.type() == AuditEvent.Type.KEY_CREATED)
            .hasSize(NODES * KEYS);
      }
    }
  }

  @Test
  void backupMovesAStoreIntoADatabaseWhereKeytoolUsesItAndOutAgain() throws Exception {
    work.addKeyHere(StoreType.LIVE, "before");
    work.environment.put("PSA_PASSWORD", Workspace.PASSWORD);
    Map<String, String> directory = new HashMap<>(work.environment);
    work.psa("backup in.backup").done();

    useDatabase(Postgres.shared());
    assertThat(work.psa("restore in.backup").done())
        .contains("1 key", "jdbc:postgresql:")
        .doesNotContain(Postgres.PASSWORD);
    String add = "-genseckey -keyalg AES -keysize 128 -alias ";
    String plainly = " -keypass unused -storepass unused" + StoreType.LIVE.options();
    work.keytool(add + "refused" + plainly).refused("-J--add-modules=java.se");
    work.keytool("-J--add-modules=java.se " + add + "plain" + plainly).done();
    work.psaKeytool(add + "wrapped").done();
    work.psa("backup out.backup").done();

    work.environment.clear();
    work.environment.putAll(directory);
    work.psa("restore --yes out.backup").done();
    assertThat(work.aliases(StoreType.LIVE)).containsExactly("before", "plain", "wrapped");
  }

  @Test
  void missingDriverIsNamedWithTheSetting() throws Exception {
    try (Stream<Path> jars = Files.list(Workspace.JAR.getParent())) {
      for (Path jar :
          jars.filter(each -> !each.getFileName().toString().startsWith("postgresql")).toList()) {
        Files.copy(jar, work.path(jar.getFileName().toString()));
      }
    }
    useDatabase(Postgres.shared());

    work.start(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()),
            "-jar psa4j.jar list")
        .refused("psa.store", "org.postgresql:postgresql");
  }
}
