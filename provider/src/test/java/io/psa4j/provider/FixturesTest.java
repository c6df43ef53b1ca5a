package io.psa4j.provider;

import static io.psa4j.testing.Support.password;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.Settings;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.testing.Support;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.util.Collections;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stores that keytool wrote in each format version. They must always open, whole. */
class FixturesTest {
  @TempDir Path temp;

  private static InputStream fixture(String name) {
    return FixturesTest.class.getResourceAsStream("/fixtures/" + name);
  }

  @Test
  void version1FileOpens() throws Exception {
    KeyStore store = KeyStore.getInstance("PSA", new PsaProvider(Support.settings(temp)));
    try (InputStream in = fixture("v1/keys.psa")) {
      store.load(in, password());
    }
    assertWhole(
        store,
        "c1b2a0bcb42b517a3698d5989e486b5935a6baac2d85bfab1f849fd5e785ec51",
        "2dfc35f4f8c12085a22a05202015bbce");
  }

  @Test
  void version1LiveStoreOpens() throws Exception {
    Settings settings = Support.settings(temp);
    try (InputStream in = fixture("v1/store.log");
        PasswordRoot root = Host.LOCAL.password(password())) {
      Files.copy(in, Files.createDirectory(temp.resolve("store")).resolve("store.log"));
      LiveStores.adopt(StoreWiring.of(settings), root, false);
    }
    KeyStore store = KeyStore.getInstance("PSA-ITS", new PsaProvider(settings));
    store.load(null, password());
    assertWhole(
        store,
        "6d27f18c1981191995839e79f8a46d98a102d3ded479e54170ab11de7dc8886b",
        "b76341fb6f625f342ab0ef582d3f654a");
    try (PsaStore live = PsaStore.open(settings, password())) {
      assertThat(PsaCrypto.of(live).key(42).attributes())
          .isEqualTo(
              KeyAttributes.of(KeyType.RSA_KEY_PAIR, 2048)
                  .withUsage(KeyUsage.SIGN_HASH)
                  .withAlgorithm(Algorithm.rsaPss(Algorithm.ANY_HASH))
                  .withSecondAlgorithm(Algorithm.rsaPkcs1v15Sign(Algorithm.SHA_256))
                  .withId(42));
    }
  }

  private static void assertWhole(KeyStore store, String macOfNothing, String tagOfNothing)
      throws Exception {
    Provider psa = store.getProvider();
    assertThat(Collections.list(store.aliases()))
        .containsExactlyInAnyOrder("rsa", "ec", "ключ", "aes", "hmac", "password", "trusted");
    for (var pair :
        Map.of("rsa", "SHA256withRSA", "ec", "SHA256withECDSA", "ключ", "Ed25519").entrySet()) {
      PrivateKey key = (PrivateKey) store.getKey(pair.getKey(), null);
      assertThat(key.getEncoded()).isNull();
      byte[] signature =
          Support.sign(Signature.getInstance(pair.getValue(), psa), key, new byte[1]);
      PublicKey certified = store.getCertificate(pair.getKey()).getPublicKey();
      assertThat(
              Support.verify(
                  Signature.getInstance(pair.getValue()), certified, new byte[1], signature))
          .isTrue();
    }
    Mac mac = Mac.getInstance("HmacSHA256", psa);
    mac.init(store.getKey("hmac", null));
    assertThat(mac.doFinal()).isEqualTo(Support.hex(macOfNothing));
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding", psa);
    cipher.init(
        Cipher.ENCRYPT_MODE, store.getKey("aes", null), new GCMParameterSpec(128, new byte[12]));
    assertThat(cipher.doFinal()).isEqualTo(Support.hex(tagOfNothing));
    assertThat(store.getKey("password", null).getEncoded()).asString(UTF_8).isEqualTo("hunter2");
    assertThat(store.getCertificate("trusted")).isEqualTo(store.getCertificate("ec"));
  }
}
