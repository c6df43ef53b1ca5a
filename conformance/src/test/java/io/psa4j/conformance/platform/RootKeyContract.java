package io.psa4j.conformance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.RootKey;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What every root key must do. */
abstract class RootKeyContract {
  final byte[] masterKey = Secrets.random(32);
  final UUID store = UUID.randomUUID();

  abstract RootKind kind();

  /** Returns a new object for the same secret, file or device as every other. */
  abstract RootKey root() throws Exception;

  /** Returns a root key of the same kind with another secret, file or device. */
  abstract RootKey stranger() throws Exception;

  /** Returns where to alter a record. A slow root key may name one place in each field. */
  IntStream places(int length) {
    return IntStream.range(0, length);
  }

  @Test
  void recordHidesTheKeyAndOpensOnlyForItsRootAndStore() throws Exception {
    byte[] given = masterKey.clone();
    byte[] record = root().wrap(given, store);

    assertThat(given).isEqualTo(masterKey);
    assertThat(record).startsWith(kind().code()).hasSizeLessThan(RootKey.MAX_RECORD_LENGTH);
    assertThat(HexFormat.of().formatHex(record))
        .doesNotContain(HexFormat.of().formatHex(masterKey, 0, 8));
    assertThat(stranger().unwrap(record, store)).isEmpty();
    assertThat(root().unwrap(record, UUID.randomUUID())).isEmpty();
    assertThat(root().unwrap(record, store)).contains(masterKey);
  }

  @Test
  void wrappingAgainGivesAnotherRecordAndKeepsTheFirstGood() throws Exception {
    RootKey root = root();
    byte[] first = root.wrap(masterKey, store);
    byte[] second = root.wrap(masterKey, store);

    assertThat(second).isNotEqualTo(first);
    assertThat(root.unwrap(first, store)).contains(masterKey);
  }

  @Test
  void alteredRecordGivesNoKey() throws Exception {
    RootKey root = root();
    byte[] record = root.wrap(masterKey, store);

    for (int place : places(record.length).toArray()) {
      byte[] altered = record.clone();
      altered[place] ^= (byte) (1 << (place % 8));
      assertGivesNoKey(root, altered);
    }
    int length = record.length;
    for (int other : new int[] {0, 1, length / 2, length - 1, length + 1, 700, 8192}) {
      assertGivesNoKey(root, Arrays.copyOf(record, other));
    }
  }

  /** It may say that the record is of another kind or makes no sense, but not that it failed. */
  private void assertGivesNoKey(RootKey root, byte[] record) {
    try {
      assertThat(root.unwrap(record, store)).isEmpty();
    } catch (PsaException e) {
      assertThat(e.status())
          .as(e.getMessage())
          .isEqualTo(
              RootKind.of(record) == kind() ? StoreFault.DAMAGED.status() : Status.NOT_SUPPORTED);
    }
  }
}
