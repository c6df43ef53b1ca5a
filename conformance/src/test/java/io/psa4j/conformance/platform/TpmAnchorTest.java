package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Refusals.refused;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.backend.tpm.TpmAnchor;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Anchor.Head;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HexFormat;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The other tools of tpm2-tools play the other programs on the machine, and check our bytes. */
@Tag("outside")
class TpmAnchorTest extends AnchorContract {
  static final String ATTRIBUTES = "authwrite|writeall|ownerread|authread|policyread|no_da";
  private static final HexFormat HEX = HexFormat.of();

  private Swtpm tpm;

  @BeforeEach
  void start(@TempDir Path folder) throws Exception {
    tpm = new Swtpm(folder);
  }

  @AfterEach
  void leavesTheTpmUntroubled() throws IOException {
    if (tpm != null) {
      try (Swtpm ending = tpm) {
        ending.assertUntroubled();
      }
    }
  }

  @Override
  Anchor anchor(String name) {
    return new TpmAnchor(tpm.tcti(), name);
  }

  private Anchor ownedOver(Bus bus) {
    return new TpmAnchor(bus.tcti(), name).ownedBy(secret);
  }

  /** The index's password, as the manual derives it. */
  private String password() {
    return HEX.formatHex(
        JdkCrypto.expand(JdkCrypto.hmac(secret), "psa4j tpm anchor", name.getBytes(US_ASCII)));
  }

  @Test
  void indexHasTheDocumentedHandlePolicyPasswordAndBytes() throws Exception {
    Head head = new Head(new UUID(1, 2), 3, "04".repeat(32));
    anchor("store-" + "0".repeat(32)).ownedBy(new byte[32]).compareAndSet(null, head);

    assertThat(tpm.tool("nvreadpublic"))
        .contains(
            "0x19da280:",
            ATTRIBUTES + "|written",
            "FFE25A6BE935BBD3D10CA058595EE35004FB0AFB8E1C925F0F1D31AEE441A20B");
    tpm.tool(
        "nvread 0x19da280 -o contents -P"
            + " hex:6bdd6e89cdfe8ae274897be12f4bd15c5de466fed9ef2807264987def4e855a4");
    assertThat(HEX.formatHex(Files.readAllBytes(tpm.file("contents"))))
        .isEqualTo(
            HEX.formatHex("PSA4JTPM".getBytes(US_ASCII))
                + "00000001"
                + "00000000000000010000000000000002"
                + "0000000000000003"
                + "04".repeat(32)
                + "94bb9bd7");
  }

  @Test
  void recordOutlastsAPowerCut() throws Exception {
    Head held = anchored(1);
    Head next = head(2);
    advance(owned(), held, next);

    tpm.powerCycle();

    assertThat(owned().read()).contains(next);
  }

  @Test
  void nobodyButTheOwnerAdvancesTheRecord() throws Exception {
    Head held = anchored(1);
    Anchor stranger = anchor(name).ownedBy(Secrets.random(32));
    String index = tpm.onlyIndex();

    refused(StoreFault.NOT_ANCHORED, stranger::read).withMessageContaining("psa adopt");
    refused(StoreFault.NOT_ANCHORED, () -> stranger.compareAndSet(held, head(2)));
    refused(StoreFault.NOT_ANCHORED, () -> stranger.compareAndSet(null, head(2)));
    refused(Status.NOT_PERMITTED, () -> anchor(name).compareAndSet(held, head(2)));
    for (String authority : new String[] {"o", "p", index}) {
      assertThat(tpm.tool("nvwrite -i- -C " + authority + " " + index, new byte[72]).exit())
          .isNotZero();
    }

    assertThat(owned().read()).contains(held);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-L policy -a " + ATTRIBUTES,
        "-L policy -a " + ATTRIBUTES + "|ownerwrite",
        "-L policy -a authwrite|authread|policyread"
      })
  void indexDefinedAgainWithOldContentsIsNotAnchoredUntilForgotten(String how) throws Exception {
    Head old = anchored(1);
    String index = tpm.onlyIndex();
    byte[] oldContents = tpm.contents(index);
    advance(owned(), old, head(2));

    tpm.undefine(index);
    tpm.tool("nvdefine -s 72 -p chosen " + how + " " + index);
    tpm.tool("nvwrite -i- -P chosen " + index, oldContents).done();

    refused(StoreFault.NOT_ANCHORED, owned()::read);
    refused(StoreFault.NOT_ANCHORED, () -> owned().compareAndSet(old, head(2)));
    anchor(name).forget();
    assertThat(tpm.handles("nv-index")).isEmpty();
  }

  @Test
  void indexThatOthersCanWriteIsNotAnchoredEvenWithTheOwnersPassword() throws Exception {
    anchored(1);
    String index = tpm.onlyIndex();
    byte[] contents = tpm.contents(index);

    tpm.undefine(index);
    tpm.tool(
        "nvdefine -s 72 -L policy -a %s|ownerwrite -p hex:%s %s"
            .formatted(ATTRIBUTES, password(), index));
    tpm.tool("nvwrite -i- -C o " + index, contents).done();

    refused(StoreFault.NOT_ANCHORED, owned()::read);
  }

  @Test
  void indexWithAnotherPolicyIsNoRecordAndIsNeverTouched() throws Exception {
    anchored(1);
    String index = tpm.onlyIndex();
    byte[] contents = tpm.contents(index);
    tpm.undefine(index);
    tpm.tool("nvdefine -s 72 -a " + ATTRIBUTES + " " + index);
    tpm.tool("nvwrite -i- " + index, contents).done();

    assertThat(owned().read()).isEmpty();
    Head beside = anchored(5);
    assertThat(tpm.contents(index)).isEqualTo(contents);
    assertThat(owned().read()).contains(beside);
    owned().forget();
    assertThat(tpm.onlyIndex()).isEqualTo(index);
  }

  @Test
  void storesWhoseNamesPickTheSameHandlesKeepApart() throws Exception {
    Anchor first = anchor("store-229").ownedBy(secret);
    Anchor second = anchor("store-471").ownedBy(secret);
    Head held = head(2);
    assertThat(first.compareAndSet(null, head(1))).isTrue();
    assertThat(second.compareAndSet(null, held)).isTrue();
    assertThat(tpm.handles("nv-index")).containsExactly("0x1B0DA30", "0x1B0DA31");

    first.forget();

    assertThat(first.read()).isEmpty();
    advance(second, held, head(3));
    assertThat(tpm.onlyIndex()).isEqualTo("0x1B0DA31");
  }

  @Test
  void everyHandleTakenByOthersIsReportedAsNoRoom() throws Exception {
    anchored(1);
    int first = Integer.decode(tpm.onlyIndex());
    owned().forget();
    for (int i = 0; i < 16; i++) {
      tpm.tool("nvdefine -s 1 0x%x".formatted(first + i));
    }

    refused(Status.INSUFFICIENT_STORAGE, () -> anchored(1)).withMessageContaining("psa.anchor");
    assertThat(tpm.handles("nv-index")).hasSize(16);
  }

  @ParameterizedTest(name = "by the same owner: {0}")
  @ValueSource(booleans = {true, false})
  void creationCutShortLeavesNoRecordAndIsTakenUp(boolean sameOwner) throws Exception {
    try (Bus bus = new Bus(tpm)) {
      bus.insteadOfNext(Bus.NV_WRITE, command -> HEX.parseHex("80010000000a00000101"));
      refused(Status.HARDWARE_FAILURE, () -> ownedOver(bus).compareAndSet(null, head(0)))
          .withMessageContaining("0x101");
    }
    String index = tpm.onlyIndex();
    Anchor next = anchor(name).ownedBy(sameOwner ? secret : Secrets.random(32));

    assertThat(anchor(name).read()).isEmpty();
    assertThat(next.read()).isEmpty();
    advance(next, null, head(0));
    assertThat(tpm.onlyIndex()).isEqualTo(index);
  }

  @Test
  void otherVersionIsNewerAndOtherBytesAreDamage() throws Exception {
    anchored(1);
    String index = tpm.onlyIndex();
    String write = "nvwrite -i- -P hex:" + password() + " " + index;
    byte[] damaged = tpm.contents(index);
    byte[] newer = Encoding.withChecksum(ByteBuffer.wrap(damaged.clone()).putInt(8, 2).array());
    damaged[30] ^= 1;

    tpm.tool(write, newer).done();
    refused(StoreFault.NEWER_FORMAT, owned()::read);
    tpm.tool(write, damaged).done();
    refused(StoreFault.NOT_ANCHORED, owned()::read).withMessageContaining("damaged");
  }

  @Test
  void advanceBetweenAnotherOnesReadAndWriteWins() throws Exception {
    Head held = anchored(1);
    Head winner = head(2);
    try (Bus bus = new Bus(tpm)) {
      bus.beforeNext(Bus.NV_WRITE, () -> advance(owned(), held, winner));

      assertThat(ownedOver(bus).compareAndSet(held, head(2))).isFalse();
    }
    assertThat(owned().read()).contains(winner);
  }

  @ParameterizedTest
  @ValueSource(ints = {Bus.NV_DEFINE_SPACE, Bus.NV_WRITE})
  void creationInTheMiddleOfAnotherWins(int step) throws Exception {
    Head winner = head(1);
    try (Bus bus = new Bus(tpm)) {
      bus.beforeNext(step, () -> advance(owned(), null, winner));

      assertThat(ownedOver(bus).compareAndSet(null, head(1))).isFalse();
    }
    assertThat(owned().read()).contains(winner);
    assertThat(tpm.handles("nv-index")).hasSize(1);
  }

  @Test
  void unrelatedUseOfTheTpmOnlyDelaysAnAdvance() throws Exception {
    Head held = anchored(1);
    try (Bus bus = new Bus(tpm)) {
      bus.beforeNext(Bus.NV_WRITE, () -> tpm.tool("getrandom 8"));

      advance(ownedOver(bus), held, head(2));
      assertThat(Collections.frequency(bus.commands(), Bus.NV_WRITE)).isEqualTo(2);
    }
  }

  @Test
  void indexThatTakesOurHandleWhileWeForgetIsSpared() throws Exception {
    anchored(1);
    String index = tpm.onlyIndex();
    try (Bus bus = new Bus(tpm)) {
      bus.beforeNext(
          Bus.NV_UNDEFINE_SPACE,
          () -> {
            tpm.undefine(index);
            tpm.tool("nvdefine -s 1 " + index);
          });

      ownedOver(bus).forget();
    }
    assertThat(tpm.onlyIndex()).isEqualTo(index);
  }

  @Test
  void answerOtherThanTheTpmsLatestIsRefused() throws Exception {
    Head old = anchored(1);
    try (Bus bus = new Bus(tpm)) {
      byte[][] earlier = new byte[1][];
      bus.insteadOfNext(Bus.NV_READ, command -> earlier[0] = bus.pass(command));
      assertThat(ownedOver(bus).read()).contains(old);
      advance(owned(), old, head(2));

      bus.insteadOfNext(Bus.NV_READ, command -> earlier[0]);

      refused(Status.COMMUNICATION_FAILURE, ownedOver(bus)::read).withMessageContaining("altered");
    }
  }

  @Test
  void busCarriesTheRecordButNotItsPassword() throws Exception {
    Head head = head(1);
    try (Bus bus = new Bus(tpm)) {
      advance(ownedOver(bus), null, head);

      assertThat(bus.traffic())
          .contains(head.digest())
          .doesNotContain(password(), HEX.formatHex(secret));
    }
  }

  @Test
  void tpmThatIsNotThereIsNamedWithTheSetting() throws Exception {
    String device = "device:" + tpm.file("absent");

    refused(Status.COMMUNICATION_FAILURE, new TpmAnchor(device, name)::read)
        .withMessageContainingAll("psa.anchor", "tpm:" + device, "No such file");
    refused(Status.COMMUNICATION_FAILURE, new TpmAnchor("absent", name)::read)
        .withMessageContainingAll("psa.anchor", "tpm:absent");
  }
}
