package io.psa4j.provider;

import static io.psa4j.testing.Support.password;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.keyring.StoredAliases;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.KeyType;
import io.psa4j.testing.Support;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Signature;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Memory follows the index, not the data. */
@Tag("outside")
class LargeStoreTest {
  private static final int KEYS = 100_000;
  private static final int BATCH = 20_000;

  @Test
  void hundredThousandKeysOpenInA128MegabyteHeap(@TempDir Path temp) throws Exception {
    KeyPair pair = Support.jdkPair("EC");
    KeyData plain = PlainKeys.read(pair.getPrivate(), KeyType.RAW_DATA);
    KeyData key = new KeyData(PlainKeys.unrestricted(plain.attributes(), false), plain.bytes());
    // A chain of this length makes the data alone larger than the heap.
    List<byte[]> chain = Collections.nCopies(5, Support.chain(pair.getPublic())[0].getEncoded());
    try (PsaStore store = PsaStore.open(Support.settings(temp), password())) {
      StoredAliases aliases =
          new StoredAliases(new StoredKeyring(StoreAccess.engine(store), store.clientId()));
      for (int start = 0; start < KEYS; start += BATCH) {
        aliases.putNew(
            IntStream.range(start, start + BATCH)
                .mapToObj(i -> new Aliases.NewKey("server-" + i + ".example.com", key, "EC", chain))
                .toList());
      }
    }
    assertThat(Files.size(temp.resolve("store/store.log"))).isGreaterThan(128 << 20);

    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-cp",
                System.getProperty("java.class.path"),
                Child.class.getName(),
                temp.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(child.getInputStream().readAllBytes(), UTF_8);
    assertThat(output).contains("100001 entries, 64 bytes");
    assertThat(child.waitFor()).isZero();
  }

  static final class Child {
    private Child() {}

    public static void main(String[] arguments) throws Exception {
      Provider psa = new PsaProvider(Support.settings(Path.of(arguments[0])));
      KeyStore store = KeyStore.getInstance("PSA-ITS", psa);
      store.load(null, password());
      store.setKeyEntry("one more", new SecretKeySpec(new byte[16], "AES"), null, null);
      PrivateKey key = (PrivateKey) store.getKey("server-77777.example.com", null);
      byte[] signature =
          Support.sign(
              Signature.getInstance("SHA256withECDSAinP1363Format", psa), key, new byte[1]);
      System.out.println(store.size() + " entries, " + signature.length + " bytes");
    }
  }
}
