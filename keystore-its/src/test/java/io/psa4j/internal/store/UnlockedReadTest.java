package io.psa4j.internal.store;

import static io.psa4j.testing.Machine.ROOT;
import static io.psa4j.testing.Machine.its;
import static io.psa4j.testing.Machine.put;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.spi.Anchor;
import io.psa4j.testing.Machine;
import io.psa4j.testing.SimulatedDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Readers of a real directory, beside writers who are busy or stand still. */
@Timeout(value = 1, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UnlockedReadTest {
  @TempDir Path folder;

  private StoreOpener opener() throws PsaException {
    return StoreWiring.of(
            Settings.of(
                Map.of(
                    "psa.store",
                    folder.resolve("store").toString(),
                    "psa.anchor",
                    folder.resolve("anchor").toString())))
        .opener();
  }

  private Path anchorFile(String suffix) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("anchor"))) {
      return files.filter(SimulatedDisk.endsWith(suffix)).findAny().orElseThrow();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void writerWhoStandsStillWithALockHoldsUpNoReader(boolean atTheAnchor) throws Exception {
    SealedStore store = opener().create(ROOT, List.of());
    put(store, its(1), "old");
    byte[] behind = Files.readAllBytes(anchorFile(".anchor"));
    put(store, its(1), "new");
    Files.write(anchorFile(".anchor"), behind);
    Files.delete(folder.resolve("store/store.spare"));
    FutureTask<Map<Long, String>> reading =
        new FutureTask<>(() -> Machine.objects(opener().open(ROOT), Space.ITS));

    LocalDisk.INSTANCE.locked(
        atTheAnchor ? anchorFile(".lock") : folder.resolve("store/store.lock"),
        () -> {
          new Thread(reading).start();
          assertThat(reading).succeedsWithin(Duration.ofMinutes(1)).isEqualTo(Map.of(1L, "new"));
          return true;
        });

    assertThat(anchorFile(".anchor")).hasBinaryContent(behind);
    assertThat(opener().open(ROOT).read(View::head))
        .isEqualTo(opener().anchor().read().orElseThrow());
  }

  @Test
  void readersSeeWholeCommitsAndNoFaultWhileAWriterErasesAndCompacts() throws Exception {
    SealedStore writer = opener().create(ROOT, List.of());
    AtomicInteger acknowledged = new AtomicInteger();
    FutureTask<Boolean> writing =
        new FutureTask<>(
            () -> {
              for (int round = 1; round <= 300; round++) {
                byte[] value = (round + " ".repeat(2_000)).getBytes(UTF_8);
                writer.change(
                    transaction -> {
                      transaction.put(its(1), value);
                      transaction.put(its(2), value);
                    });
                acknowledged.set(round);
              }
              return true;
            });
    new Thread(writing).start();
    SealedStore kept = opener().open(ROOT);

    for (int looks = 0; !writing.isDone(); looks++) {
      int atLeast = acknowledged.get();
      Map<Long, String> seen =
          Machine.objects(looks % 4 == 0 ? opener().open(ROOT) : kept, Space.ITS);
      assertThat(seen.get(2L)).isEqualTo(seen.get(1L));
      assertThat(Integer.parseInt(seen.getOrDefault(1L, "0").strip()))
          .isGreaterThanOrEqualTo(atLeast);
    }

    assertThat(writing.get()).isTrue();
  }

  @Test
  void writeThatChangesNothingFinishesTheCommitOnWhichItRests() throws Exception {
    SealedStore store = opener().create(ROOT, List.of());
    put(store, its(1), "value");
    byte[] behind = Files.readAllBytes(anchorFile(".anchor"));
    Machine.remove(opener().open(ROOT), its(1));
    Anchor.Head removed = opener().anchor().read().orElseThrow();
    Files.write(anchorFile(".anchor"), behind);

    Machine.remove(store, its(1));

    assertThat(opener().anchor().read()).contains(removed);
  }
}
