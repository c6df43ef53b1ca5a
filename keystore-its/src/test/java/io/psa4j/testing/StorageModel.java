package io.psa4j.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.its.StorageFlag;
import io.psa4j.its.StorageInfo;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random calls through two instances, against a map. */
public abstract class StorageModel {
  /** One of the storage APIs. */
  protected interface Api {
    SecureStorage on(PsaStore store) throws PsaException;
  }

  /** The calls that an API may have beyond the common ones. */
  protected interface Extension {
    void create(long uid, int capacity) throws PsaException;

    void setExtended(long uid, int offset, byte[] data) throws PsaException;
  }

  private static final int QUOTA = 40_000;
  private static final int OVERHEAD = 91;
  private static final String DONE = "done";

  private record Key(Api api, int owner, long uid) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Value(byte[] data, int capacity, boolean writeOnce) {}

  private interface Call {
    Object run() throws PsaException;
  }

  private interface Command {
    void run() throws PsaException;
  }

  @TempDir Path temp;
  private final Map<Key, Value> model = new HashMap<>();
  private final Set<Status> seen = EnumSet.noneOf(Status.class);
  private final PsaStore[] stores = new PsaStore[2];
  private final Map<String, SecureStorage> opened = new HashMap<>();
  private Random random;

  protected abstract List<Api> apis();

  /** Returns null if the storage has no more than the common calls. */
  protected abstract Extension extension(SecureStorage storage);

  /** Puts a new store with the same contents in the place of the open one. */
  protected abstract void rebuild(Settings settings, PsaStore store, Path scratch)
      throws IOException, PsaException;

  /** Returns every refusal that the calls can meet. */
  protected abstract Set<Status> refusals();

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void storeAgreesWithTheModel(long seed) throws Exception {
    random = new Random(seed);
    List<Api> apis = apis();
    Settings settings = Folder.settings(temp).with("psa.quota", Integer.toString(QUOTA));
    for (int step = 0; step < 900; step++) {
      if (step % 400 == 399) {
        rebuild(settings, stores[0], temp.resolve("backup"));
      }
      if (step == 0 || step % 400 == 399 || random.nextInt(60) == 0) {
        opened.clear();
        stores[0] = Folder.open(settings);
        stores[1] = Folder.open(settings);
      }
      Api api = apis.get(random.nextInt(apis.size()));
      call(new Key(api, random.nextBoolean() ? -1 : 1, 1 + random.nextInt(6)));
    }
    for (Key key : model.keySet()) {
      assertThat(storage(key).get(key.uid)).isEqualTo(model.get(key).data);
    }
    assertThat(seen).isEqualTo(refusals());
  }

  private SecureStorage storage(Key key) throws PsaException {
    int instance = random.nextInt(stores.length);
    String name = instance + "/" + key.api + "/" + key.owner;
    if (!opened.containsKey(name)) {
      opened.put(name, key.api.on(stores[instance].forClient(key.owner)));
    }
    return opened.get(name);
  }

  private void call(Key key) throws PsaException {
    SecureStorage storage = storage(key);
    byte[] data = new byte[random.nextInt(random.nextBoolean() ? 40 : 14_000)];
    random.nextBytes(data);
    int offset = random.nextInt(30);
    boolean once = key.uid == 6 && data.length < 40 && random.nextInt(4) == 0;
    Set<StorageFlag> flags = once ? Set.of(StorageFlag.WRITE_ONCE) : Set.of();
    long uid = key.uid;
    Extension extension = extension(storage);
    switch (random.nextInt(extension == null ? 5 : 8)) {
      case 0, 1 ->
          expectDone(
              set(key, new Value(data, data.length, once)), () -> storage.set(uid, data, flags));
      case 2 ->
          expect(get(key, offset, data.length), () -> hex(storage.get(uid, offset, data.length)));
      case 3 -> expect(info(key), () -> storage.info(uid));
      case 4 -> expectDone(remove(key), () -> storage.remove(uid));
      case 5 ->
          expectDone(
              model.containsKey(key)
                  ? Status.ALREADY_EXISTS
                  : set(key, new Value(new byte[0], data.length, false)),
              () -> extension.create(uid, data.length));
      default ->
          expectDone(extend(key, offset, data), () -> extension.setExtended(uid, offset, data));
    }
  }

  private void expectDone(Object expected, Command command) {
    expect(
        expected,
        () -> {
          command.run();
          return DONE;
        });
  }

  private void expect(Object expected, Call call) {
    Object actual;
    try {
      actual = call.run();
    } catch (PsaException e) {
      actual = e.status();
      seen.add(e.status());
    }
    assertThat(actual).isEqualTo(expected);
  }

  private Object set(Key key, Value value) {
    if (model.containsKey(key) && model.get(key).writeOnce) {
      return Status.NOT_PERMITTED;
    }
    int others =
        model.keySet().stream()
            .filter(other -> other.api == key.api && !other.equals(key))
            .mapToInt(other -> model.get(other).capacity + OVERHEAD)
            .sum();
    if (others + value.capacity + OVERHEAD > QUOTA) {
      return Status.INSUFFICIENT_STORAGE;
    }
    model.put(key, value);
    return DONE;
  }

  private Object get(Key key, int offset, int length) {
    Value value = model.get(key);
    if (value == null) {
      return Status.DOES_NOT_EXIST;
    }
    return offset > value.data.length
        ? Status.INVALID_ARGUMENT
        : hex(Arrays.copyOfRange(value.data, offset, Math.min(offset + length, value.data.length)));
  }

  private Object info(Key key) {
    Value value = model.get(key);
    return value == null
        ? Status.DOES_NOT_EXIST
        : new StorageInfo(
            value.capacity,
            value.data.length,
            value.writeOnce ? Set.of(StorageFlag.WRITE_ONCE) : Set.of());
  }

  private Object remove(Key key) {
    Value value = model.get(key);
    if (value == null || value.writeOnce) {
      return value == null ? Status.DOES_NOT_EXIST : Status.NOT_PERMITTED;
    }
    model.remove(key);
    return DONE;
  }

  private Object extend(Key key, int offset, byte[] data) {
    Value value = model.get(key);
    if (value == null || value.writeOnce) {
      return value == null ? Status.DOES_NOT_EXIST : Status.NOT_PERMITTED;
    }
    if (offset > value.data.length || offset + data.length > value.capacity) {
      return Status.INVALID_ARGUMENT;
    }
    byte[] extended = Arrays.copyOf(value.data, Math.max(value.data.length, offset + data.length));
    System.arraycopy(data, 0, extended, offset, data.length);
    model.put(key, new Value(extended, value.capacity, false));
    return DONE;
  }

  private static String hex(byte[] bytes) {
    return HexFormat.of().formatHex(bytes);
  }
}
