package io.psa4j.crypto;

import static io.psa4j.testing.Support.assertStatus;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.PsaKey;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class ThreadPskcTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String ID = "0102030405060708";
  private static final String LONGEST = "12345678".repeat(32).substring(0, 255);

  /** The example in Thread's specification, as OpenThread's tests give it. */
  private static final String EXAMPLE = "c3f59368445a1b6106be420a706d4cc9";

  private static String pskc(String passphrase, String name, String id) throws PsaException {
    return HEX.formatHex(ThreadPskc.compute(passphrase.toCharArray(), name, HEX.parseHex(id)));
  }

  @Test
  void givesOpenThreadsFiguresForTheExampleAndBothBounds() throws Exception {
    assertThat(pskc("12SECRETPASSWORD34", "Test Network", "0001020304050607")).isEqualTo(EXAMPLE);
    assertThat(pskc("123456", "OpenThread", ID)).isEqualTo("44988e22cf652eeeccd1e4c01d0154f8");
    assertThat(pskc(LONGEST, "OpenThread", ID)).isEqualTo("9e81bd35a253762f80ee04ff2fa285e9");
  }

  @Test
  void boundsCountBytesOfValidText() throws Exception {
    assertThat(pskc("ééé", "é".repeat(8), ID)).isNotEqualTo(pskc("ééé", "", ID));
    for (String passphrase :
        List.of(
            "12345", LONGEST + "8", "é".repeat(128), "123456\n", "123456\177", "123456\ud800")) {
      assertStatus(Status.INVALID_ARGUMENT, () -> pskc(passphrase, "OpenThread", ID));
    }
    for (String name : List.of("é".repeat(8) + "a", "a\0")) {
      assertStatus(Status.INVALID_ARGUMENT, () -> pskc("123456", name, ID));
    }
    for (String id : List.of(ID.substring(2), ID + "09")) {
      assertStatus(Status.INVALID_ARGUMENT, () -> pskc("123456", "OpenThread", id));
    }
  }

  @Test
  void keyAgreesWithAPeerThatHasTheBytesAndCannotBeExported() throws Exception {
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey key =
        ThreadPskc.key(
            crypto,
            "12SECRETPASSWORD34".toCharArray(),
            "Test Network",
            HEX.parseHex("0001020304050607"));
    PsaKey dataset = crypto.importKey(key.attributes(), HEX.parseHex(EXAMPLE));
    try (ThreadJpake client = crypto.pake().thread(key, PakeRole.CLIENT);
        ThreadJpake server = crypto.pake().thread(dataset, PakeRole.SERVER)) {
      for (int round = 1; round <= 2; round++) {
        server.readRound(client.writeRound());
        client.readRound(server.writeRound());
      }
      assertThat(Exchange.derived(client.sharedKey(Exchange.SHARED)))
          .isEqualTo(Exchange.derived(server.sharedKey(Exchange.SHARED)));
    }
    assertStatus(Status.NOT_PERMITTED, () -> crypto.exportKey(key));
  }
}
