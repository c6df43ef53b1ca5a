package io.psa4j.its;

import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.Lifecycles;
import io.psa4j.internal.store.RootChanges;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.audit.AuditLog;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.internal.wiring.RootKeys;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The live store, unlocked, as one client sees it. The storage and crypto APIs stand on it.
 *
 * <pre>{@code
 * try (PsaStore store = PsaStore.open(Settings.defaults(), password)) {
 *   InternalTrustedStorage.of(store).set(1, secret);
 * }
 * }</pre>
 *
 * <p>Any number of threads, instances and processes may use one store at once. Unlocking is slow on
 * purpose, so open it once and keep it. Where a method takes a password, null stands for the one in
 * {@code PSA_PASSWORD}, and the array is not kept. With a PKCS#11 root key it is the PIN, and a key
 * file or a TPM needs none.
 */
public final class PsaStore implements AutoCloseable {
  static {
    StoreAccess.register(store -> ((PsaStore) store).parts());
  }

  private final SealedStore engine;
  private final StoreWiring wiring;
  private final int clientId;

  private PsaStore(SealedStore engine, StoreWiring wiring, int clientId) {
    this.engine = engine;
    this.wiring = wiring;
    this.clientId = clientId;
  }

  private StoreAccess.Parts parts() {
    return new StoreAccess.Parts(engine, wiring);
  }

  /**
   * Opens the store that the settings name, and creates it, {@code SECURED}, on first use.
   *
   * @throws PsaException with a {@linkplain PsaException#fault() fault} if the store is refused
   */
  public static PsaStore open(Settings settings, char @Nullable [] password) throws PsaException {
    try (ClosableRootKey root = RootKeys.of(settings, password)) {
      return open(StoreWiring.of(settings), root);
    }
  }

  /** Like {@link #open(Settings, char[])}, on the caller's own root key, medium and anchor. */
  public static PsaStore open(Settings settings, RootKey root, Medium medium, Anchor anchor)
      throws PsaException {
    return open(StoreWiring.of(settings, medium, anchor), root);
  }

  private static PsaStore open(StoreWiring wiring, RootKey root) throws PsaException {
    SealedStore engine = LiveStores.openOrCreate(wiring, root);
    return new PsaStore(engine, wiring, wiring.settings().clientId());
  }

  /**
   * Like {@link #open(Settings, char[])}, but never creates a store.
   *
   * @throws PsaException {@code DOES_NOT_EXIST} if none was ever made there
   */
  public static PsaStore openExisting(Settings settings, char @Nullable [] password)
      throws PsaException {
    try (ClosableRootKey root = RootKeys.of(settings, password)) {
      StoreWiring wiring = StoreWiring.of(settings);
      return new PsaStore(LiveStores.open(wiring, root), wiring, settings.clientId());
    }
  }

  /**
   * Returns whether a store was ever made where the settings say, even one that has since vanished.
   * It needs no password, and creates nothing.
   */
  public static boolean exists(Settings settings) throws PsaException {
    return !StoreWiring.of(settings).opener().presence().isVacant();
  }

  /**
   * Creates a store in {@code SECURED} or a state before it.
   *
   * @throws PsaException {@code ALREADY_EXISTS} if there is one
   */
  public static PsaStore create(Settings settings, char @Nullable [] password, Lifecycle state)
      throws PsaException {
    try (ClosableRootKey root = RootKeys.of(settings, password)) {
      StoreWiring wiring = StoreWiring.of(settings);
      return new PsaStore(LiveStores.create(wiring, root, state), wiring, settings.clientId());
    }
  }

  /** Returns the owner of the uids, key ids and aliases that this object reaches. */
  public int clientId() {
    return clientId;
  }

  /**
   * Returns the same store as another client sees it. Closing either closes both.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for the id 0
   */
  public PsaStore forClient(int clientId) throws PsaException {
    if (clientId == ObjectName.NO_OWNER) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "The client id 0 is reserved. Use any other.");
    }
    return new PsaStore(engine, wiring, clientId);
  }

  /** Returns the security lifecycle state: {@code psa_rot_lifecycle_state}. */
  public Lifecycle lifecycle() throws PsaException {
    return engine.read(View::lifecycle);
  }

  /**
   * Moves the lifecycle on. {@code DECOMMISSIONED} erases every client's keys and objects for good.
   *
   * @throws PsaException {@code NOT_PERMITTED} unless the state is a {@linkplain
   *     Lifecycle#successors() successor} of the present one
   */
  public void moveTo(Lifecycle state) throws PsaException {
    engine.change(transaction -> Lifecycles.move(transaction, clientId, state));
  }

  /** Returns the latest events of every client, oldest first: at least 10,000 are kept. */
  public List<AuditEvent> auditLog() throws PsaException {
    return engine.read(AuditLog::read);
  }

  /**
   * Wraps the master key under a new password. Those who have the store open are not disturbed.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if the password is empty; {@code NOT_SUPPORTED}
   *     if the store has another kind of root key
   */
  public void changePassword(char[] password) throws PsaException {
    if (!PasswordRoot.isGiven(password)) {
      throw new PsaException(Status.INVALID_ARGUMENT, "The new password is empty. Give one.");
    }
    try (PasswordRoot root = Host.of(wiring.settings()).password(password)) {
      RootChanges.changePassword(engine, clientId, root);
    }
  }

  /**
   * Wraps the master key under another root key, in one commit: after a crash the store opens with
   * the old one or the new one. Those who have the store open are not disturbed, and all others
   * need the new value in {@code psa.rootKey}.
   *
   * @param rootKey a value for {@code psa.rootKey}
   * @param password the new password or PIN, if that root key takes one
   * @throws IllegalArgumentException if {@code rootKey} is no such value
   */
  public void rekey(String rootKey, char @Nullable [] password) throws PsaException {
    if (rootKey.isBlank()) {
      throw new IllegalArgumentException(
          "The new root key is blank. Give a value for psa.rootKey.");
    }
    Settings to = wiring.settings().with("psa.rootKey", rootKey);
    try (ClosableRootKey root = RootKeys.of(to, password)) {
      RootChanges.changeRoot(engine, clientId, root);
    }
  }

  /**
   * Wipes the master key. Everything that stands on the store then fails with {@code BAD_STATE}.
   */
  @Override
  public void close() {
    engine.close();
  }
}
