package io.psa4j.crypto;

import static io.psa4j.testing.Support.assertStatus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import org.junit.jupiter.api.Test;

class LengthLimitsTest {
  private final PsaCrypto crypto = PsaCrypto.create();

  @Test
  void aMacOf64BytesTruncatedTo64IsTheFullMac() throws PsaException {
    Algorithm full = Algorithm.hmac(Algorithm.SHA_512);
    PsaKey key =
        crypto.generateKey(
            KeyAttributes.of(KeyType.HMAC, 256)
                .withUsage(KeyUsage.SIGN_MESSAGE)
                .withAlgorithm(full.withMinimumTagLength(64)));

    assertThat(full.withTagLength(64)).isEqualTo(full);
    assertThat(crypto.mac().compute(key, full, new byte[0])).hasSize(64);
    assertStatus(Status.NOT_PERMITTED, () -> crypto.mac().signSetup(key, full.withTagLength(63)));
  }

  @Test
  void aShorterMacOrAnAeadHasNoTagOf64Bytes() {
    for (Algorithm algorithm :
        new Algorithm[] {Algorithm.hmac(Algorithm.SHA_384), Algorithm.CMAC, Algorithm.GCM}) {
      assertThatThrownBy(() -> algorithm.withTagLength(64))
          .isInstanceOf(IllegalArgumentException.class);
    }
  }

  @Test
  void gcmRefusesAssociatedDataWhoseBitsItCannotCount() throws PsaException {
    PsaKey key =
        crypto.generateKey(
            KeyAttributes.of(KeyType.AES, 128)
                .withUsage(KeyUsage.ENCRYPT)
                .withAlgorithm(Algorithm.GCM));

    crypto.aead().encryptSetup(key, Algorithm.GCM).setLengths((1L << 61) - 1, 0);
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> crypto.aead().encryptSetup(key, Algorithm.GCM).setLengths(1L << 61, 0));
  }
}
