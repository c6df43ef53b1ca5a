package io.psa4j.internal.root;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.wiring.Host;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PasswordRootTest {
  private static final UUID STORE = new UUID(1, 2);
  private static final byte[] MASTER = JdkCrypto.sha256(new byte[0]);

  private static PasswordRoot root(String password) throws PsaException {
    return Host.LOCAL.password(password.toCharArray());
  }

  @Test
  void composedAndDecomposedSpellingsAreOnePassword() throws Exception {
    byte[] record = root("caf\u00e9").wrap(MASTER, STORE);
    assertThat(root("cafe\u0301").unwrap(record, STORE).orElseThrow()).isEqualTo(MASTER);
    assertThat(root("cafe").unwrap(record, STORE)).isEmpty();
  }

  @Test
  void recordAsksFor19MibAndTwoPassesAndBelongsToOneStore() throws Exception {
    byte[] record = root("secret").wrap(MASTER, STORE);
    assertThat(ByteBuffer.wrap(record).getInt(1)).isEqualTo(19 * 1024);
    assertThat(ByteBuffer.wrap(record).getInt(5)).isEqualTo(2);
    assertThat(root("secret").unwrap(record, new UUID(1, 3))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"caf\ufffd", "half \ud800"})
  void undecodablePasswordIsRefused(String password) {
    assertThatThrownBy(() -> root(password)).hasMessageContaining("UTF-8 locale");
  }
}
