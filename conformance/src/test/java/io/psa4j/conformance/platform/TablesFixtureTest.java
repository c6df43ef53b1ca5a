package io.psa4j.conformance.platform;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.Settings;
import io.psa4j.provider.PsaProvider;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.util.Collections;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A dump of a store under a key file, and of its anchor. It must always open, whole. */
@Tag("outside")
class TablesFixtureTest {
  private static String restored(String dump) throws Exception {
    String url = Postgres.shared().url(Postgres.shared().newDatabase());
    try (InputStream in = TablesFixtureTest.class.getResourceAsStream("/fixtures/v1/" + dump)) {
      Postgres.run(url, new String(in.readAllBytes(), UTF_8));
    }
    return url;
  }

  @Test
  void version1TablesOpenAndTakeACommit(@TempDir Path folder) throws Exception {
    Path rootKey = folder.resolve("root.key");
    Files.writeString(rootKey, "fixture root key, which protects nothing: 0123456789abcdef\n");
    Settings settings =
        Settings.of(
            Map.of(
                "psa.store",
                restored("store.sql"),
                "psa.anchor",
                restored("anchor.sql"),
                "psa.anchorName",
                "fixture",
                "psa.rootKey",
                "file:" + rootKey));
    KeyStore store = KeyStore.getInstance("PSA-ITS", new PsaProvider(settings));

    store.load(null, null);

    assertThat(Collections.list(store.aliases())).containsExactly("server");
    Signature signer = Signature.getInstance("SHA256withECDSA", store.getProvider());
    signer.initSign((PrivateKey) store.getKey("server", null));
    Signature verifier = Signature.getInstance("SHA256withECDSA", "SunEC");
    verifier.initVerify(store.getCertificate("server"));
    assertThat(verifier.verify(signer.sign())).isTrue();
    store.deleteEntry("server");
    assertThat(store.size()).isZero();
  }
}
