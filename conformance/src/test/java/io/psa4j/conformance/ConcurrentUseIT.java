package io.psa4j.conformance;

import static io.psa4j.conformance.Workspace.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("outside")
class ConcurrentUseIT extends InAWorkspace {
  private static final List<String> SIX = List.of("k1", "k2", "k3", "k4", "k5", "k6");
  private static final String ADD = "-genseckey -keyalg AES -keysize 128 -alias ";

  private Map<String, Child> startSixKeytools(StoreType type) throws IOException {
    Map<String, Child> runs = new TreeMap<>();
    for (String alias : SIX) {
      runs.put(alias, work.addKey(type, alias));
    }
    return runs;
  }

  @Test
  void sixKeytoolsAndAJvmOnANewLiveStore_allSucceed() throws Exception {
    Map<String, Child> runs = startSixKeytools(StoreType.LIVE);
    KeyStore keys = work.open(StoreType.LIVE);
    List<String> expected = new ArrayList<>(SIX);
    Child.await(
        "the keytools",
        () -> {
          String alias = "jvm" + expected.size();
          keys.setKeyEntry(alias, new SecretKeySpec(new byte[16], "AES"), null, null);
          expected.add(alias);
          return runs.values().stream().noneMatch(Child::isAlive);
        });
    for (Child run : runs.values()) {
      run.done();
    }

    assertThat(Collections.list(keys.aliases())).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(work.aliases(StoreType.LIVE)).containsExactlyInAnyOrderElementsOf(expected);
  }

  @Test
  void sixKeytoolsAndAJvmOnAFile_keepEveryAcknowledgedEntry() throws Exception {
    work.addKeyHere(StoreType.FILE, "first");
    KeyStore keys = work.open(StoreType.FILE);
    keys.setKeyEntry("jvm", new SecretKeySpec(new byte[16], "AES"), null, null);
    List<String> acknowledged = new ArrayList<>();

    Map<String, Child> runs = startSixKeytools(StoreType.FILE);
    Child.await("a keytool", () -> !runs.values().stream().allMatch(Child::isAlive));
    Throwable refusal = catchThrowable(() -> work.save(StoreType.FILE, keys));
    if (refusal == null) {
      acknowledged.add("jvm");
    } else {
      assertThat(refusal).hasMessageContaining("saved by someone else");
    }
    for (Map.Entry<String, Child> run : runs.entrySet()) {
      Child.Result result = run.getValue().finish();
      if (result.exit() == 0) {
        acknowledged.add(run.getKey());
      } else {
        // All but the first are what a run sees between another's save and its write.
        assertThat(result.output())
            .containsAnyOf("saved by someone else", "rolled back", "truncated", "is empty");
      }
    }

    assertThat(acknowledged).isNotEmpty();
    assertThat(work.aliases(StoreType.FILE)).contains("first").containsAll(acknowledged);
  }

  @Test
  void sixPsaKeytoolsOnANewFile_allSucceed() throws Exception {
    work.environment.put("PSA_PASSWORD", PASSWORD);
    List<Child> runs = new ArrayList<>();
    for (String alias : SIX) {
      runs.add(work.psaKeytool(ADD + alias + " -keystore keys.psa"));
    }
    for (Child run : runs) {
      run.done();
    }

    assertThat(work.aliases(StoreType.FILE)).containsExactlyInAnyOrderElementsOf(SIX);
  }

  /** Returns a keytool that has loaded the file and waits for a key password. */
  private Child keytoolAboutToSave() throws Exception {
    Child slow = work.keytool(StoreType.FILE, ADD + "slow");
    slow.awaitOutput("key password");
    return slow;
  }

  @Test
  void laterOfTwoWritersOfAFile_isRefusedBeforeItWrites() throws Exception {
    work.addKeyHere(StoreType.FILE, "first");
    Child slow = keytoolAboutToSave();
    work.addKeyHere(StoreType.FILE, "quick");

    slow.type("\n").refused("saved by someone else");

    assertThat(work.aliases(StoreType.FILE)).containsExactlyInAnyOrder("first", "quick");
  }

  /** A KeyStore never learns its file's name, so it cannot tell that the two are one. */
  @Test
  void earlierOfTwoCreatorsOfAFile_isOverwrittenButRecoverable() throws Exception {
    work.environment.put("PSA_PASSWORD", PASSWORD);
    Child slow = keytoolAboutToSave();
    work.addKeyHere(StoreType.FILE, "quick");
    slow.type("\n").done();
    assertThat(work.aliases(StoreType.FILE)).containsExactly("slow");

    String candidates = work.sharedPsa("recover --keystore lost.psa", "").refused("--id");
    String id = candidates.replaceFirst("(?s).*\n(\\S+) +\\d+ +quick\n.*", "$1");
    work.sharedPsa("recover --keystore lost.psa --id " + id, "").done();

    assertThat(work.sharedPsa("list --keystore lost.psa", "").done()).contains("quick");
  }

  @Test
  void liveKeyDeletedByKeytool_failsInARunningJvm() throws Exception {
    KeyStore keys = work.open(StoreType.LIVE);
    keys.setEntry("k", PlainStores.entry(work), null);
    PrivateKey key = (PrivateKey) keys.getKey("k", null);
    assertThat(sign(keys, key, "SHA256withECDSA")).isNotEmpty();

    work.sharedKeytool(StoreType.LIVE, "-delete -alias k", "").done();

    Child.await(
        "a refusal", () -> catchThrowable(() -> sign(keys, key, "SHA256withECDSA")) != null);
    assertThatThrownBy(() -> sign(keys, key, "SHA256withECDSA"))
        .isInstanceOf(GeneralSecurityException.class)
        .hasMessageContaining("psa undelete");
    assertThat(keys.getKey("k", null)).isNull();
  }

  @Test
  void fileKeyDeletedByKeytool_cannotBeSavedBackByARunningJvm() throws Exception {
    work.addKeyHere(StoreType.FILE, "k");
    KeyStore keys = work.open(StoreType.FILE);

    work.sharedKeytool(StoreType.FILE, "-delete -alias k", "").done();

    assertThatThrownBy(() -> work.save(StoreType.FILE, keys))
        .hasMessageContaining("saved by someone else");
    assertThat(work.aliases(StoreType.FILE)).isEmpty();
  }
}
