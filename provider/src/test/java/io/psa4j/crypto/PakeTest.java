package io.psa4j.crypto;

import static io.psa4j.testing.Support.assertStatus;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Base64;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PakeTest {
  private static final PakeSuite HMAC = on(Algorithm.spake2pHmac(Algorithm.SHA_256), 256);

  private final PsaCrypto crypto = PsaCrypto.create();

  private static PakeSuite on(Algorithm algorithm, int bits) {
    return PakeSuite.of(algorithm, EccFamily.SECP_R1, bits);
  }

  static Stream<PakeSuite> p256() {
    return Stream.of(
        PakeSuite.THREAD,
        PakeSuite.MATTER,
        HMAC,
        on(Algorithm.spake2pCmac(Algorithm.SHA_512), 256));
  }

  static Stream<PakeSuite> suites() {
    return Stream.concat(
        p256(),
        Stream.of(
            on(Algorithm.jpake(Algorithm.SHA_384), 384),
            on(Algorithm.jpake(Algorithm.SHA_512), 521),
            on(Algorithm.spake2pCmac(Algorithm.SHA_256), 384),
            on(Algorithm.spake2pHmac(Algorithm.SHA_512), 521),
            new PakeSuite(HMAC.algorithm(), EccFamily.SECP_R1, 256, false)));
  }

  @ParameterizedTest
  @MethodSource("suites")
  void samePasswordAgreesAndAnotherYieldsNoConfirmedKey(PakeSuite suite) throws Exception {
    assertThat(new Exchange(suite, 1).run().agrees()).isTrue();
    Exchange wrong = new Exchange(suite, suite, "passw0rd", 1);
    if (suite.confirmed()) {
      assertStatus(Status.INVALID_SIGNATURE, wrong::run);
      assertStatus(Status.BAD_STATE, () -> wrong.client.sharedKey(Exchange.SHARED));
      assertStatus(Status.BAD_STATE, () -> wrong.server.sharedKey(Exchange.SHARED));
    } else {
      assertThat(wrong.run().agrees()).isFalse();
    }
  }

  @Test
  void thousandsOfSeededExchangesAgreeWithShortProofsAmongThem() {
    AtomicInteger shortProofs = new AtomicInteger();
    List<PakeSuite> suites = p256().toList();
    UnaryOperator<byte[]> asMbedSendsIt =
        bytes -> {
          if (bytes[0] != 0) {
            return bytes;
          }
          shortProofs.incrementAndGet();
          return Arrays.copyOfRange(bytes, 1, bytes.length);
        };
    IntStream.range(0, 2000)
        .parallel()
        .forEach(
            seed -> {
              try {
                PakeSuite suite = suites.get(seed % suites.size());
                Exchange exchange = new Exchange(suite, seed);
                while (Pakes.isJpake(suite) && exchange.sent.size() < exchange.script.size()) {
                  exchange.next(asMbedSendsIt);
                }
                assertThat(exchange.run().agrees()).as("seed %s", seed).isTrue();
              } catch (PsaException e) {
                throw new AssertionError("seed " + seed, e);
              }
            });
    assertThat(shortProofs.get()).isGreaterThan(3);
  }

  /** Changes one message, lets the exchange go on, and expects the failure and a dead receiver. */
  private static void assertFails(
      PakeSuite suite, int index, Status status, UnaryOperator<byte[]> change) throws Exception {
    Exchange exchange = new Exchange(suite, 1).runTo(index);
    assertStatus(
        status,
        () -> {
          exchange.next(change);
          exchange.run();
        });
    PakeOperation failed = exchange.receiver(exchange.sent.size() - 1);
    for (PakeStep step : PakeStep.values()) {
      assertStatus(Status.BAD_STATE, () -> failed.output(step));
    }
    assertStatus(Status.BAD_STATE, () -> failed.sharedKey(Exchange.SHARED));
  }

  @ParameterizedTest
  @MethodSource("p256")
  void eachMessageAlteredReplayedOrMalformedIsRefused(PakeSuite suite) throws Exception {
    Exchange earlier = new Exchange(suite, 2).run();
    for (int i = 0; i < earlier.script.size(); i++) {
      byte[] replayed = earlier.sent.get(i);
      PakeStep step = earlier.script.get(i).step();
      boolean point = step == PakeStep.KEY_SHARE || step == PakeStep.ZK_PUBLIC;
      assertFails(suite, i, Status.INVALID_SIGNATURE, bytes -> replayed);
      assertFails(
          suite,
          i,
          point ? Status.INVALID_ARGUMENT : Status.INVALID_SIGNATURE,
          bytes -> {
            bytes[bytes.length - 1] ^= 1;
            return bytes;
          });
      assertFails(suite, i, Status.INVALID_ARGUMENT, bytes -> new byte[0]);
      assertFails(
          suite, i, Status.INVALID_ARGUMENT, bytes -> Arrays.copyOf(bytes, bytes.length + 1));
      if (point) {
        assertFails(suite, i, Status.INVALID_ARGUMENT, bytes -> new byte[1]);
        assertFails(
            suite,
            i,
            Status.INVALID_ARGUMENT,
            bytes -> Arrays.copyOf(new byte[] {4}, bytes.length));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("p256")
  void eachMessageReflectedIsRefused(PakeSuite suite) throws Exception {
    Exchange same = new Exchange(suite, 1).run();
    for (int i = 0; i < same.script.size(); i++) {
      Exchange.Message message = same.script.get(i);
      byte[] own =
          same.sent.get(
              same.script.lastIndexOf(new Exchange.Message(!message.fromClient(), message.step())));
      assertFails(suite, i, Status.INVALID_SIGNATURE, bytes -> own);
    }
  }

  @Test
  void wholeRoundReflectedIsRefused() throws Exception {
    Exchange exchange = new Exchange(PakeSuite.THREAD, 1).runTo(6);
    exchange.client.input(PakeStep.KEY_SHARE, exchange.sent.get(0));
    exchange.client.input(PakeStep.ZK_PUBLIC, exchange.sent.get(1));
    assertStatus(
        Status.INVALID_SIGNATURE,
        () -> exchange.client.input(PakeStep.ZK_PROOF, exchange.sent.get(2)));
  }

  @Test
  void shareThatIsOnlyItsMaskIsRefused() throws Exception {
    PakeOperation client =
        crypto.pake().setup(Exchange.key(HMAC, "password", true), HMAC, () -> BigInteger.ZERO);
    client.setRole(PakeRole.CLIENT);
    PakeOperation server = new Exchange(HMAC, 1).server;
    byte[] mask = client.output(PakeStep.KEY_SHARE);
    assertStatus(Status.INVALID_ARGUMENT, () -> server.input(PakeStep.KEY_SHARE, mask));
    assertStatus(Status.BAD_STATE, () -> server.output(PakeStep.KEY_SHARE));
  }

  @ParameterizedTest
  @MethodSource("p256")
  void eachStepOutOfOrderIsRefused(PakeSuite suite) throws Exception {
    Exchange whole = new Exchange(suite, 1).run();
    List<PakeStep> own = whole.script.stream().map(Exchange.Message::step).distinct().toList();
    for (int i = 0; i < whole.script.size(); i++) {
      int index = i;
      for (PakeStep step : EnumSet.complementOf(EnumSet.of(whole.script.get(i).step()))) {
        Exchange exchange = new Exchange(suite, 1).runTo(i);
        Status status = own.contains(step) ? Status.BAD_STATE : Status.INVALID_ARGUMENT;
        assertStatus(status, () -> exchange.sender(index).output(step));
        assertStatus(status, () -> exchange.receiver(index).input(step, whole.sent.get(index)));
        assertStatus(
            Status.BAD_STATE, () -> exchange.sender(index).output(whole.script.get(index).step()));
      }
      assertStatus(
          Status.BAD_STATE,
          () -> new Exchange(suite, 1).runTo(index).receiver(index).sharedKey(Exchange.SHARED));
    }
    assertStatus(Status.BAD_STATE, () -> whole.client.output(PakeStep.KEY_SHARE));
  }

  @Test
  void jpakeRoundsDoNotInterleave() throws Exception {
    Exchange halfSent = new Exchange(PakeSuite.THREAD, 1).runTo(3);
    assertStatus(
        Status.BAD_STATE, () -> halfSent.client.input(PakeStep.KEY_SHARE, halfSent.sent.get(0)));
    assertStatus(
        Status.BAD_STATE,
        () -> new Exchange(PakeSuite.THREAD, 1).runTo(6).client.output(PakeStep.KEY_SHARE));
  }

  @Test
  void mixingTheTwoSpake2PlusVariantsFailsAtConfirmation() throws Exception {
    for (List<PakeSuite> pair :
        List.of(List.of(HMAC, PakeSuite.MATTER), List.of(PakeSuite.MATTER, HMAC))) {
      Exchange exchange = new Exchange(pair.get(0), pair.get(1), "password", 1).runTo(2);
      assertStatus(Status.INVALID_SIGNATURE, exchange::run);
    }
  }

  @Test
  void emptyContextDiffersFromNone() throws Exception {
    Exchange exchange = new Exchange(HMAC, 1);
    exchange.client.setContext(new byte[0]);
    assertStatus(Status.INVALID_SIGNATURE, exchange::run);
  }

  @Test
  void matterNeedsNoContextAndOnlyAFailureNamesTheMissingOne() throws Exception {
    assertThat(new Exchange(PakeSuite.MATTER, 1).run().agrees()).isTrue();
    Exchange missing = new Exchange(PakeSuite.MATTER, 1);
    missing.server.setContext(new byte[32]);
    assertThatThrownBy(missing::run).hasMessageContaining("this side set no context");
    Exchange wrong = new Exchange(PakeSuite.MATTER, PakeSuite.MATTER, "passw0rd", 1);
    wrong.client.setContext(new byte[32]);
    wrong.server.setContext(new byte[32]);
    assertThatThrownBy(wrong::run)
        .hasMessageContaining("password")
        .hasMessageNotContaining("no context");
  }

  @Test
  void unconfirmedSecretOnlyFeedsADerivation() throws Exception {
    KeyAttributes aes =
        KeyAttributes.of(KeyType.AES).withUsage(KeyUsage.ENCRYPT).withAlgorithm(Algorithm.GCM);
    Exchange unconfirmed = new Exchange(PakeSuite.THREAD, 1).run();
    assertStatus(Status.INVALID_ARGUMENT, () -> unconfirmed.client.sharedKey(aes));
    assertStatus(
        Status.NOT_PERMITTED,
        () ->
            unconfirmed.server.sharedKey(
                Exchange.SHARED.withUsage(KeyUsage.DERIVE, KeyUsage.EXPORT)));
    assertThat(new Exchange(PakeSuite.MATTER, 1).run().client.sharedKey(aes).attributes())
        .isEqualTo(aes.withBits(128));
  }

  @Test
  void setupChecksPolicyKeyRoleAndIdentities() throws Exception {
    PsaKey password = Exchange.key(PakeSuite.THREAD, "password", true);
    PsaKey verifier = Exchange.key(HMAC, "password", false);
    assertStatus(Status.NOT_PERMITTED, () -> crypto.pake().setup(verifier, PakeSuite.MATTER));
    assertStatus(
        Status.INVALID_ARGUMENT, () -> crypto.pake().setup(verifier, on(HMAC.algorithm(), 384)));
    assertStatus(
        Status.NOT_SUPPORTED,
        () ->
            crypto
                .pake()
                .setup(
                    password, PakeSuite.of(PakeSuite.THREAD.algorithm(), EccFamily.SECP_K1, 256)));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> crypto.pake().setup(Exchange.key(PakeSuite.THREAD, "\0", true), PakeSuite.THREAD));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> crypto.pake().setup(verifier, HMAC).setRole(PakeRole.CLIENT));
    assertStatus(
        Status.BAD_STATE, () -> crypto.pake().setup(verifier, HMAC).output(PakeStep.KEY_SHARE));
    assertStatus(
        Status.BAD_STATE,
        () -> crypto.pake().setup(password, PakeSuite.THREAD).setContext(new byte[1]));
    PakeOperation twins = crypto.pake().setup(password, PakeSuite.THREAD);
    twins.setUser(new byte[1]);
    assertStatus(Status.INVALID_ARGUMENT, () -> twins.setPeer(new byte[1]));
    crypto.checkKeyUsage(verifier, HMAC.algorithm(), KeyUsage.DERIVE_PUBLIC);
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> crypto.checkKeyUsage(verifier, HMAC.algorithm(), KeyUsage.DERIVE));
  }

  @ParameterizedTest
  @MethodSource("p256")
  void slicedStepsGiveTheSameMessagesAndKey(PakeSuite suite) throws Exception {
    Exchange whole = new Exchange(suite, 3).run();
    byte[] key = Exchange.derived(whole.client.sharedKey(Exchange.SHARED));
    for (int budget : new int[] {1, 2, 3, 7, 50, 1000}) {
      Exchange sliced = new Exchange(suite, 3);
      for (int i = 0; i < sliced.script.size(); i++) {
        PakeStep step = sliced.script.get(i).step();
        assertThat(InterruptibleTest.drive(sliced.sender(i).startOutput(step), budget))
            .isEqualTo(whole.sent.get(i));
        InterruptibleTest.drive(sliced.receiver(i).startInput(step, whole.sent.get(i)), budget);
      }
      assertThat(
              Exchange.derived(
                  InterruptibleTest.drive(sliced.server.startSharedKey(Exchange.SHARED), budget)))
          .isEqualTo(key);
    }
  }

  @Test
  void unfinishedSliceEndsTheExchange() throws Exception {
    Exchange exchange = new Exchange(PakeSuite.THREAD, 1);
    exchange.client.startOutput(PakeStep.KEY_SHARE).close();
    assertStatus(Status.BAD_STATE, () -> exchange.client.output(PakeStep.ZK_PUBLIC));
    InterruptibleOperation<byte[]> overtaken = exchange.server.startOutput(PakeStep.KEY_SHARE);
    assertStatus(Status.BAD_STATE, () -> exchange.server.output(PakeStep.ZK_PUBLIC));
    assertStatus(Status.BAD_STATE, overtaken::complete);
  }

  @Test
  void threadRoundsAgreeAndACutOrLongMessageIsRefused() throws Exception {
    PsaKey password = Exchange.key(PakeSuite.THREAD, "J01NME", true);
    ThreadJpake client = crypto.pake().thread(password, PakeRole.CLIENT);
    ThreadJpake server = crypto.pake().thread(password, PakeRole.SERVER);
    byte[] hello = client.writeRound();
    server.readRound(hello);
    client.readRound(server.writeRound());
    byte[] second = server.writeRound();
    assertThat(second).startsWith(3, 0, 23, 65, 4);
    client.readRound(second);
    server.readRound(client.writeRound());
    assertThat(Exchange.derived(client.sharedKey(Exchange.SHARED)))
        .isEqualTo(Exchange.derived(server.sharedKey(Exchange.SHARED)));
    for (int length = 0; length <= hello.length + 1; length++) {
      byte[] wrong = Arrays.copyOf(hello, length);
      if (length != hello.length) {
        assertStatus(
            Status.INVALID_ARGUMENT,
            () -> crypto.pake().thread(password, PakeRole.SERVER).readRound(wrong));
      }
    }
  }

  @Test
  void missingRoleIsNotTakenForARole() throws Exception {
    PsaKey password = Exchange.key(PakeSuite.THREAD, "J01NME", true);
    assertStatus(Status.INVALID_ARGUMENT, () -> crypto.pake().thread(password, null));
    assertStatus(Status.INVALID_ARGUMENT, () -> crypto.pake().thread(password, PakeRole.NONE));
    PakeOperation spake = crypto.pake().setup(Exchange.key(HMAC, "password", true), HMAC);
    assertThatNullPointerException().isThrownBy(() -> spake.setRole(null));
  }

  @Test
  void matterVerifierIsThatOfMattersTestDevices() throws Exception {
    assertThat(
            Base64.getEncoder()
                .encodeToString(
                    MatterPasscode.verifier(20202021, "SPAKE2P Key Salt".getBytes(UTF_8), 1000)))
        .isEqualTo(
            "uWFwqugDNGiEck/po7KHwwMwwqZgN10XuyBajPGuyzUEV/iree4lOrao5GuwnlQ65CJzbeUB49s31EH+NEkg0JVI5MGCQGMMT/SRPFNRODm3wH/MBiehuFc6FJ/NH6Rmzw==");
  }

  @ParameterizedTest
  @CsvSource({
    "0,16,1000",
    "-1,16,1000",
    "99999999,16,1000",
    "100000000,16,1000",
    "44444444,16,1000",
    "12345678,16,1000",
    "87654321,16,1000",
    "1,15,1000",
    "1,33,1000",
    "1,16,999",
    "1,32,100001"
  })
  void mattersBoundsAreKept(int passcode, int saltLength, int iterations) {
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> MatterPasscode.verifier(passcode, new byte[saltLength], iterations));
  }
}
