package io.psa4j.conformance.platform;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.StoreFault;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.medium.ExplainedFailure;
import io.psa4j.internal.operator.Diagnosis;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.store.repair.StoreRepair;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import org.assertj.core.api.ThrowableAssert;

/**
 * One machine of a fleet, by its settings. A key file spares each opening the cost of a password.
 */
record Node(Settings settings) {
  static Node of(Path folder, String store, String anchor) throws IOException {
    Path key = folder.resolve("root.key");
    if (!Files.exists(key)) {
      Files.write(key, Secrets.random(32));
    }
    return new Node(
        Settings.of(
            Map.of(
                "psa.store",
                store,
                "psa.anchor",
                anchor,
                "psa.rootKey",
                "file:" + key,
                "psa.fileAnchor",
                folder.resolve("files").toString())));
  }

  Node with(String key, String value) {
    return new Node(settings.with(key, value));
  }

  PsaStore open() throws PsaException {
    return PsaStore.open(settings, null);
  }

  StoreRepair.Adoption adopt(boolean acceptOlder) throws PsaException {
    try (ClosableRootKey root = RootKeys.of(settings, null)) {
      return LiveStores.adopt(StoreWiring.of(settings), root, acceptOlder);
    }
  }

  static void set(PsaStore store, long uid, String text) throws PsaException {
    InternalTrustedStorage.of(store).set(uid, text.getBytes(UTF_8));
  }

  static String get(PsaStore store, long uid) throws PsaException {
    return new String(InternalTrustedStorage.of(store).get(uid), UTF_8);
  }

  /** Writes and removes enough to have the log compacted. */
  static void compact(PsaStore store) throws PsaException {
    InternalTrustedStorage.of(store).set(999, new byte[200_000]);
    InternalTrustedStorage.of(store).remove(999);
  }

  static void assertRefused(ThrowableAssert.ThrowingCallable call, StoreFault fault) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            PsaException.class, e -> assertThat(e.fault()).as(e.getMessage()).contains(fault));
  }

  /**
   * Returns the failure of a call that fails sooner or later. The limit only ends a run that hangs.
   */
  static Exception eventualFailure(Callable<?> call) throws InterruptedException {
    for (int tries = 0; tries < 6000; tries++) {
      try {
        call.call();
      } catch (Exception e) {
        return e;
      }
      Thread.sleep(10);
    }
    throw new AssertionError("The call never failed.");
  }

  /** Returns once something holds. The limit only ends a run that hangs. */
  static void await(Callable<Boolean> condition) throws Exception {
    for (int tries = 0; !condition.call(); tries++) {
      assertThat(tries).as("looks at what never came about").isLessThan(6000);
      Thread.sleep(10);
    }
  }

  /** Checks that a call names a harmless cause, and advises no step that gives something up. */
  static void assertExcused(ThrowableAssert.ThrowingCallable call, String... words) {
    Throwable thrown = catchThrowable(call);
    assertThat(thrown instanceof ExplainedFailure explained ? explained.explanation() : thrown)
        .isInstanceOfSatisfying(
            PsaException.class, e -> assertThat(e.fault()).as(e.getMessage()).isEmpty())
        .hasMessageContainingAll(words)
        .hasMessageNotContainingAny(
            "vanished", "rolled back", "--afresh", "--accept-older", "psa restore");
  }

  Diagnosis doctor() {
    return new Diagnosis(settings);
  }

  /** Does what {@code psa init --afresh} does. */
  void initAfresh() throws IOException, PsaException {
    try (Password none = new Password(new char[0])) {
      new LiveStoreTool(settings).createAfresh(none, Lifecycle.SECURED);
    }
  }

  /** Loads a new key, and returns a use of it. */
  static Callable<byte[]> loadKey(PsaStore store) throws PsaException {
    Algorithm hmac = Algorithm.hmac(Algorithm.SHA_256);
    PsaCrypto crypto = PsaCrypto.of(store);
    PsaKey key =
        crypto.generateKey(
            KeyAttributes.of(KeyType.HMAC, 256)
                .withUsage(KeyUsage.SIGN_MESSAGE)
                .withAlgorithm(hmac)
                .withId(1));
    return () -> crypto.mac().compute(key, hmac, new byte[3]);
  }
}
