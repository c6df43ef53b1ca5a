package io.psa4j.conformance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.backend.tpm.TpmRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("outside")
class TpmRootTest extends RootKeyContract {
  private static final String KEPT = "0x81008000";

  @TempDir Path folder;
  private final List<Swtpm> started = new ArrayList<>();
  private Swtpm tpm;

  @BeforeEach
  void startOne() throws Exception {
    tpm = start();
  }

  private Swtpm start() throws Exception {
    Swtpm another = new Swtpm(folder);
    started.add(another);
    return another;
  }

  @AfterEach
  void leavesEachTpmUntroubled() throws IOException {
    try {
      for (Swtpm each : started) {
        each.assertUntroubled();
      }
    } finally {
      started.forEach(Swtpm::close);
    }
  }

  @Override
  RootKind kind() {
    return RootKind.TPM;
  }

  @Override
  RootKey root() {
    return new TpmRoot(tpm.tcti());
  }

  @Override
  RootKey stranger() throws Exception {
    return new TpmRoot(start().tcti());
  }

  /** The kind, the unique field, then the length and bytes of the HMAC and the IV, and the data. */
  @Override
  IntStream places(int length) {
    return IntStream.of(0, 1, 32, 33, 34, 35, 67, 68, 69, 85, length - 1);
  }

  @Test
  void recordOutlastsAPowerCutAndTheKeptKeyButNotAClear() throws Exception {
    byte[] record = root().wrap(masterKey, store);

    tpm.powerCycle();
    assertThat(root().unwrap(record, store)).contains(masterKey);
    tpm.tool("evictcontrol -c " + KEPT);
    assertThat(root().unwrap(record, store)).contains(masterKey);
    assertThat(tpm.handles("persistent")).isEmpty();
    tpm.tool("clear");
    assertThat(root().unwrap(record, store)).isEmpty();
  }

  /** Pins the format: were either template to change, no sealed store would open again. */
  @Test
  void otherToolsUnsealARecordWithTheDocumentedTemplates() throws Exception {
    HexFormat hex = HexFormat.of();
    byte[] record = root().wrap(masterKey, store);
    String sealed = hex.formatHex(record, 33, record.length);
    write("public", "002e0008000b00000452000000100020" + hex.formatHex(record, 1, 33));
    write("private", "%04x".formatted(sealed.length() / 2) + sealed);
    write("policy", "e99b45901969e234d62c4fa36b6feaddeefa7cb7a7f8d3722246c574fc159436");

    tpm.tool(
        "createprimary -C o -G ecc256:null:aes128cfb -L policy -c parent -a"
            + " fixedtpm|fixedparent|sensitivedataorigin|userwithauth|noda|restricted|decrypt");
    tpm.tool("load -C parent -u public -r private -c sealed");
    tpm.tool("flushcontext -t");
    tpm.tool("unseal -c sealed -o data");
    tpm.tool("flushcontext -t");

    assertThat(hex.formatHex(Files.readAllBytes(tpm.file("data"))))
        .isEqualTo(store.toString().replace("-", "") + hex.formatHex(masterKey));
  }

  private void write(String name, String hex) throws IOException {
    Files.write(tpm.file(name), HexFormat.of().parseHex(hex));
  }

  @Test
  void otherProgramsObjectsAreNeitherUsedNorFlushed() throws Exception {
    tpm.tool("createprimary -C o -G ecc -c theirs");
    tpm.tool("evictcontrol -c theirs " + KEPT);
    tpm.tool("flushcontext 0x80000001");

    byte[] record = root().wrap(masterKey, store);

    assertThat(tpm.handles("persistent")).containsExactly(KEPT, "0x81008001");
    tpm.tool("evictcontrol -c " + KEPT);
    assertThat(root().unwrap(record, store)).contains(masterKey);
    assertThat(tpm.handles("transient")).containsExactly("0x80000000");
    tpm.tool("flushcontext 0x80000000");
  }

  @Test
  void moreCallersThanTheTpmHasRoomForAllSucceedAndKeepOneKey() throws Exception {
    Callable<Optional<byte[]>> caller = () -> root().unwrap(root().wrap(masterKey, store), store);
    ExecutorService threads = Executors.newFixedThreadPool(5);
    try {
      for (Future<Optional<byte[]>> result : threads.invokeAll(Collections.nCopies(5, caller))) {
        assertThat(result.get()).contains(masterKey);
      }
    } finally {
      threads.shutdownNow();
    }
    assertThat(tpm.handles("persistent")).containsExactly(KEPT);
  }

  @Test
  void busCarriesTheRecordButNotTheMasterKey() throws Exception {
    try (Bus bus = new Bus(tpm)) {
      RootKey root = new TpmRoot(bus.tcti());
      byte[] record = root.wrap(masterKey, store);
      assertThat(root.unwrap(record, store)).contains(masterKey);

      assertThat(bus.traffic())
          .contains(HexFormat.of().formatHex(record, 33, record.length))
          .doesNotContain(HexFormat.of().formatHex(masterKey, 0, 8));
    }
  }
}
