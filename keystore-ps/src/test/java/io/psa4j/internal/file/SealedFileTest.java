package io.psa4j.internal.file;

import static io.psa4j.StoreFault.DAMAGED;
import static io.psa4j.StoreFault.NEWER_FORMAT;
import static io.psa4j.StoreFault.OTHER_KIND;
import static io.psa4j.StoreFault.TRUNCATED;
import static io.psa4j.StoreFault.WRONG_PASSWORD;
import static io.psa4j.testing.Bytes.HEADER;
import static io.psa4j.testing.Bytes.PREAMBLE;
import static io.psa4j.testing.Bytes.edit;
import static io.psa4j.testing.Bytes.flip;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static io.psa4j.testing.Refusals.assertRefused;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.Status;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.wiring.Host;
import io.psa4j.testing.Machine;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SealedFileTest {
  private final Machine machine = new Machine();
  private final KeyFile file = new KeyFile(machine);

  private static byte[] save(SealedFile sealed, String password) throws Exception {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    sealed.save(out, password.toCharArray());
    return out.toByteArray();
  }

  private SealedFile open(byte[] bytes, String password) throws Exception {
    return SealedFile.open(file.tracker(), bytes, "", Host.LOCAL.password(password.toCharArray()));
  }

  @Test
  void newFileTouchesNoDiskUntilItIsSavedWithAPassword() throws Exception {
    SealedFile sealed = SealedFile.create(file.tracker());
    put(sealed.contents(), its(1), "my secret");
    assertRefused(Status.INVALID_ARGUMENT, () -> KeyFile.saved(sealed)).contains("password");
    assertThat(machine.disk().steps()).isZero();
    byte[] bytes = save(sealed, "first");
    assertThat(new String(bytes, ISO_8859_1)).startsWith("PSA4JKEY").doesNotContain("my secret");
    assertThat(KeyFile.contents(open(bytes, "first"))).isEqualTo(Map.of(1L, "my secret"));
  }

  @Test
  void samePasswordSavesTheSameBytesAndANewOneLocksOutTheOld() throws Exception {
    byte[] first = save(SealedFile.create(file.tracker()), "first");
    SealedFile sealed = open(first, "first");
    assertThat(save(sealed, "first")).isEqualTo(first);
    byte[] second = save(sealed, "second");
    assertRefused(machine, WRONG_PASSWORD, () -> open(second, "first"));
    assertThat(open(second, "second").head().orElseThrow().generation()).isEqualTo(2);
    assertThat(machine.disk().bytes(machine.disk().find(Machine.ANCHOR, ".copy")))
        .isEqualTo(second);
  }

  @Test
  void anyChangedByteIsDamageAndAnyCutIsTruncation() throws Exception {
    byte[] bytes = KeyFile.tracked(machine).bytes();
    for (int i = 0; i < bytes.length; i++) {
      int at = i;
      assertRefused(machine, DAMAGED, () -> file.load(flip(bytes, at))).contains("psa recover");
      assertRefused(machine, TRUNCATED, () -> file.load(Arrays.copyOf(bytes, at)));
    }
    assertRefused(machine, DAMAGED, () -> file.load(Arrays.copyOf(bytes, bytes.length + 1)));
  }

  @Test
  void changedByteOfThePasswordRecordIsDamageAndNotAWrongPassword() throws Exception {
    byte[] bytes = save(SealedFile.create(file.tracker()), "first");
    for (int i = 0; i < PREAMBLE + HEADER + 73 + 32; i++) {
      int at = i;
      assertRefused(machine, DAMAGED, () -> open(flip(bytes, at), "first"));
    }
  }

  @Test
  void keyDerivationCostOutOfBoundsIsDamageEvenWithAValidHash() throws Exception {
    byte[] bytes = save(SealedFile.create(file.tracker()), "first");
    int root = PREAMBLE + HEADER;
    int[][] costs = {
      {-1, 2}, {Integer.MAX_VALUE, 2}, {262_145, 2}, {8, 2}, {19_456, 11}, {19_456, 1}
    };
    for (int[] cost : costs) {
      ByteBuffer forged = ByteBuffer.wrap(bytes.clone());
      forged.putInt(root + 1, cost[0]).putInt(root + 5, cost[1]);
      forged.put(root + 73, JdkCrypto.sha256(Arrays.copyOfRange(forged.array(), root, root + 73)));
      assertRefused(machine, DAMAGED, () -> open(forged.array(), "first"))
          .contains("key derivation");
    }
  }

  @Test
  void falseLengthWithAValidChecksumIsRefusedBeforeAllocating() throws Exception {
    byte[] bytes = KeyFile.tracked(machine).bytes();
    assertRefused(
        DAMAGED, () -> file.load(edit(bytes, PREAMBLE, HEADER, b -> b.putLong(48, 1L << 40))));
    assertRefused(
        TRUNCATED, () -> file.load(edit(bytes, PREAMBLE, HEADER, b -> b.putLong(48, 500 << 20))));
  }

  @Test
  void newerFormatAsksForAnUpgrade() throws Exception {
    byte[] bytes = edit(KeyFile.tracked(machine).bytes(), 0, PREAMBLE, b -> b.putInt(8, 2));
    assertRefused(machine, NEWER_FORMAT, () -> file.load(bytes)).contains("Upgrade");
  }

  @Test
  void fileAndPlaceholderEachNameTheOthersStoreType() throws Exception {
    byte[] bytes = KeyFile.tracked(machine).bytes();
    Placeholder.check(new ByteArrayInputStream(Placeholder.bytes()));
    Placeholder.check(new ByteArrayInputStream(new byte[0]));
    assertRefused(OTHER_KIND, () -> file.load(Placeholder.bytes())).endsWith("type PSA-ITS.");
    assertRefused(OTHER_KIND, () -> Placeholder.check(new ByteArrayInputStream(bytes)))
        .endsWith("type PSA.");
  }
}
