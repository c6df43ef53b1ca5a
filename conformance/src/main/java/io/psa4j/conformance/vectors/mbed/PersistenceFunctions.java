package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.ALREADY_EXISTS;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.INVALID_HANDLE;
import static io.psa4j.Status.NOT_PERMITTED;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DERIVE;
import static io.psa4j.keys.KeyUsage.EXPORT;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.Lifetime;
import io.psa4j.keys.PsaKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The test functions on a key's lifetime. A restart is a new instance on the same store. */
final class PersistenceFunctions {
  enum Creation {
    IMPORT_KEY,
    GENERATE_KEY,
    DERIVE_KEY
  }

  enum Purge {
    KEEP_OPEN,
    PURGE_BEFORE,
    PURGE_AFTER
  }

  enum Invalidation {
    INVALIDATE_BY_DESTROYING,
    INVALIDATE_BY_PURGING,
    INVALIDATE_BY_SHUTDOWN,
    INVALIDATE_BY_DESTROYING_WITH_SHUTDOWN,
    INVALIDATE_BY_PURGING_WITH_SHUTDOWN;

    boolean by(String means) {
      return name().contains(means);
    }
  }

  /** Where a key is kept. */
  record Place(Lifetime lifetime, int owner, int id) {
    KeyAttributes of(KeyAttributes attributes) {
      return attributes.withId(id).withLifetime(lifetime);
    }
  }

  /** A key with its lifetime, id and policy. */
  record Occupant(Lifetime lifetime, int id, Policy policy, Material material) {
    KeyAttributes attributes() {
      return new Place(lifetime, OWNER, id).of(policy.attributes());
    }
  }

  private static final int OWNER = 1;
  private static final KeyAttributes RAW = KeyAttributes.of(KeyType.RAW_DATA).withUsage(EXPORT);

  private PersistenceFunctions() {}

  /** Returns a key as it is found by its id, after a purge and a restart if they are asked for. */
  private static PsaKey found(Trial t, int owner, PsaCrypto crypto, PsaKey key, boolean restart)
      throws PsaException {
    if (restart) {
      crypto.purgeKey(key);
    }
    PsaKey found = (restart ? t.restart(owner) : crypto).key(key.attributes().id());
    same(key.attributes(), crypto.keyAttributes(found));
    return found;
  }

  private static void destroy(Trial t, int owner, PsaKey key) throws PsaException {
    Exercise.destroy(t, key);
    t.refuses(INVALID_HANDLE, () -> t.restart(owner).key(key.attributes().id()));
  }

  private static void holds(Trial t, PsaKey key, byte[] bytes) {
    t.expect(
        key.attributes().usage().contains(EXPORT) ? SUCCESS : NOT_PERMITTED.code(),
        () -> same(bytes, t.crypto().exportKey(key)));
  }

  static void saveLargePersistentKey(Trial t, int length, int status) throws PsaException {
    persistentKeyImport(
        t, OWNER, 42, new Material(KeyType.RAW_DATA, new byte[length]), true, status);
  }

  static void persistentKeyImport(
      Trial t, int owner, int id, Material material, boolean restart, int status)
      throws PsaException {
    PsaCrypto crypto = t.restart(owner);
    PsaKey key = t.attempt(status, () -> material.load(crypto, KeyAttributes.empty().withId(id)));
    if (key == null) {
      t.refuses(INVALID_HANDLE, () -> crypto.key(id));
    } else {
      same(KeyAttributes.of(material.type(), key.attributes().bits()).withId(id), key.attributes());
      destroy(t, owner, found(t, owner, crypto, key, restart));
    }
  }

  static void persistentKeyDestroy(
      Trial t, int owner, int id, boolean restart, Material first, Material second)
      throws PsaException {
    persistentKeyImport(t, owner, id, first, restart, SUCCESS);
    persistentKeyImport(t, owner, id, second, false, SUCCESS);
  }

  static void importExportPersistentKey(
      Trial t, byte[] bytes, KeyType type, int bits, boolean restart, boolean removeFile)
      throws PsaException {
    if (removeFile) {
      throw Rule.MBED_INTERNALS.skip();
    }
    PsaCrypto crypto = t.restart(OWNER);
    KeyAttributes attributes = RAW.withType(type).withId(42);
    PsaKey key = found(t, OWNER, crypto, crypto.importKey(attributes, bytes), restart);
    same(attributes.withBits(bits), key.attributes());
    holds(t, key, bytes);
    destroy(t, OWNER, key);
  }

  static void destroyNonexistent(Trial t, int id, int status) throws PsaException {
    // No handle is the null key, whose destruction does nothing.
    if (id == 0) {
      throw Rule.NOT_IN_JAVA.skip();
    }
    PsaCrypto crypto = t.restart(OWNER);
    t.expect(status, () -> crypto.destroyKey(crypto.key(id)));
  }

  static void persistentKeyLoadKeyFromStorage(
      Trial t, byte[] bytes, KeyFunctions.Order order, Creation creation) throws PsaException {
    PsaCrypto crypto = t.restart(OWNER);
    KeyAttributes attributes = order.attributes().withId(1);
    PsaKey key =
        switch (creation) {
          case IMPORT_KEY -> crypto.importKey(attributes, bytes);
          case GENERATE_KEY -> crypto.generateKey(attributes);
          case DERIVE_KEY -> {
            Algorithm hkdf = Algorithm.hkdf(Algorithm.SHA_256);
            DerivationOperation operation = crypto.keyDerivation().setup(hkdf);
            operation.input(DerivationInput.SECRET, t.key(KeyType.DERIVE, bytes, hkdf, DERIVE));
            operation.input(DerivationInput.INFO, EMPTY);
            yield operation.outputKey(attributes);
          }
        };
    byte[] before =
        creation != Creation.IMPORT_KEY && attributes.usage().contains(EXPORT)
            ? crypto.exportKey(key)
            : bytes;
    PsaKey loaded = found(t, OWNER, crypto, key, true);
    same(attributes, loaded.attributes());
    holds(t, loaded, before);
    Exercise.key(t, loaded);
  }

  static void concurrentlyUseSamePersistentKey(
      Trial t, byte[] bytes, KeyType type, int bits, Algorithm algorithm, int threads)
      throws Exception {
    PsaCrypto crypto = t.restart(OWNER);
    KeyAttributes attributes =
        KeyAttributes.of(type, bits)
            .withId(1)
            .withAlgorithm(algorithm)
            .withUsage(Exercise.usageFor(type, algorithm));
    same(
        1,
        States.together(
            threads,
            () -> {
              boolean created = unless(ALREADY_EXISTS, () -> crypto.importKey(attributes, bytes));
              same(attributes, crypto.keyAttributes(crypto.key(1)));
              return created;
            }));
    same(
        1,
        States.together(
            threads,
            () ->
                unless(
                    INVALID_HANDLE,
                    () -> {
                      Exercise.key(t, crypto.key(1));
                      crypto.destroyKey(crypto.key(1));
                    })));
    t.refuses(INVALID_HANDLE, () -> crypto.key(1));
  }

  /** Returns whether a thread won a race, which it may lose only with one status. */
  private static boolean unless(Status lost, Checks.Action action) throws PsaException {
    try {
      action.run();
      return true;
    } catch (PsaException e) {
      if (e.status() != lost) {
        throw e;
      }
      return false;
    }
  }

  static void transientSlotLifecycle(
      Trial t, int unusedOwner, Policy policy, Material material, Invalidation invalidation)
      throws PsaException {
    // There is no shutdown: a volatile key lasts as long as its handle.
    if (!invalidation.by("DESTROYING")) {
      throw Rule.NOT_IN_JAVA.skip();
    }
    PsaKey key = material.load(t.crypto(), policy.attributes());
    t.crypto().purgeKey(key);
    same(material.type(), t.crypto().keyAttributes(key).type());
    Exercise.destroy(t, key);
  }

  static void persistentSlotLifecycle(
      Trial t, Place place, Policy.Dual policy, Material material, Invalidation invalidation)
      throws PsaException {
    PsaCrypto crypto = t.restart(place.owner);
    PsaKey key = material.load(crypto, place.of(policy.attributes()));
    same(
        place.of(policy.attributes()).withType(material.type()).withBits(key.attributes().bits()),
        crypto.keyAttributes(key));
    t.refuses(INVALID_HANDLE, () -> t.restart(place.owner + 1).key(place.id));
    if (invalidation.by("DESTROYING")) {
      destroy(t, place.owner, key);
      return;
    }
    if (invalidation.by("PURGING")) {
      crypto.purgeKey(key);
    }
    PsaKey again = (invalidation.by("SHUTDOWN") ? t.restart(place.owner) : crypto).key(place.id);
    same(key.attributes(), again.attributes());
    holds(t, again, material.bytes());
  }

  static void createExistent(Trial t, Place place, Purge purge) throws PsaException {
    PsaCrypto crypto = t.restart(place.owner);
    PsaKey key = crypto.importKey(place.of(RAW), ascii("first"));
    if (purge == Purge.PURGE_BEFORE) {
      crypto.purgeKey(key);
    }
    t.refuses(ALREADY_EXISTS, () -> crypto.importKey(place.of(RAW), ascii("other")));
    holds(t, found(t, place.owner, crypto, key, purge == Purge.PURGE_AFTER), ascii("first"));
  }

  /** Returns the status with which the creation of a key with a lifetime fails. */
  static int creation(Lifetime lifetime, int status, Trial t) {
    return t.instead(
        status,
        Rule.READ_ONLY_KEY,
        lifetime.isReadOnly() && status == INVALID_ARGUMENT.code(),
        NOT_PERMITTED.code());
  }

  static void createFail(Trial t, Lifetime lifetime, int id, int status) throws PsaException {
    // Attributes cannot hold both a volatile lifetime and an id.
    if (lifetime.isVolatile() && id != 0) {
      throw Rule.NOT_IN_JAVA.skip();
    }
    PsaCrypto crypto = t.restart(OWNER);
    t.expect(
        creation(lifetime, status, t),
        () -> crypto.importKey(new Place(lifetime, OWNER, id).of(RAW), new byte[1]));
  }

  static void copyAcrossLifetimes(
      Trial t,
      Place from,
      Policy.Dual policy,
      Material material,
      Place to,
      Policy.Dual targetPolicy,
      Policy.Dual expected)
      throws PsaException {
    PsaKey source = material.load(t.restart(from.owner), from.of(policy.attributes()));
    PsaCrypto crypto = t.restart(to.owner);
    PsaKey copy = crypto.copyKey(source, to.of(targetPolicy.attributes()));
    Exercise.destroy(t, source);
    copy = to.lifetime.isVolatile() ? copy : found(t, to.owner, crypto, copy, true);
    same(
        to.of(expected.attributes()).withType(material.type()).withBits(source.attributes().bits()),
        copy.attributes());
    holds(t, copy, material.bytes());
  }

  static void copyToOccupied(Trial t, Occupant from, Occupant to) throws PsaException {
    PsaCrypto crypto = t.restart(OWNER);
    PsaKey source = from.material.load(crypto, from.attributes());
    PsaKey target = from.id == to.id ? source : to.material.load(crypto, to.attributes());
    t.refuses(
        ALREADY_EXISTS,
        () -> crypto.copyKey(source, source.attributes().withId(to.id).withLifetime(to.lifetime)));
    holds(t, found(t, OWNER, crypto, target, false), to.material.bytes());
  }

  static void manyTransientKeys(Trial t, int count) throws PsaException {
    keepApart(t, t.crypto(), Collections.nCopies(count, Lifetime.VOLATILE));
  }

  static void keySlotEvictionToImportNewKey(Trial t, Lifetime last) throws PsaException {
    List<Lifetime> lifetimes =
        new ArrayList<>(Collections.nCopies(Symbols.KEY_SLOTS, Lifetime.PERSISTENT));
    lifetimes.add(last);
    keepApart(t, t.restart(OWNER), lifetimes);
  }

  private static void keepApart(Trial t, PsaCrypto crypto, List<Lifetime> lifetimes)
      throws PsaException {
    List<PsaKey> keys = new ArrayList<>();
    for (Lifetime lifetime : lifetimes) {
      keys.add(
          crypto.importKey(
              new Place(lifetime, OWNER, keys.size() + 1).of(RAW), ascii("key " + keys.size())));
    }
    for (int i = 0; i < keys.size(); i++) {
      holds(t, keys.get(i), ascii("key " + i));
      crypto.destroyKey(keys.get(i));
    }
  }
}
