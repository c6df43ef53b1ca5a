package io.psa4j.internal.keyring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a commit checks for itself, whatever its caller saw a moment before. */
class AliasesTest {
  private static final KeyAttributes GCM =
      KeyAttributes.of(KeyType.AES, 128)
          .withUsage(KeyUsage.ENCRYPT, KeyUsage.DECRYPT)
          .withAlgorithm(Algorithm.GCM);

  private StoredAliases aliases;

  @BeforeEach
  void storeOneKey(@TempDir Path anchor) throws PsaException {
    FileTracker tracker = new FileTracker(Settings.of(Map.of("psa.anchor", anchor.toString())));
    aliases = new StoredAliases(new StoredKeyring(SealedFile.create(tracker).contents(), 1));
    aliases.add(List.of(key("old")), Map.of(), Set.of());
  }

  private static Aliases.NewKey key(String alias) {
    return new Aliases.NewKey(alias, new KeyData(GCM, new byte[16]), "AES", List.of());
  }

  private KeySlot stored() throws PsaException {
    return aliases.get("old").orElseThrow().key();
  }

  @Test
  void add_withOneTakenAlias_storesNothing() throws PsaException {
    KeySlot before = stored();
    Map<String, byte[]> certificate = Map.of("old", new byte[1]);

    assertThatThrownBy(() -> aliases.add(List.of(key("new"), key("old")), Map.of(), Set.of()))
        .hasMessageContaining("'old' is taken");
    assertThatThrownBy(() -> aliases.add(List.of(key("new")), certificate, Set.of("old")))
        .hasMessageContaining("holds a key");
    assertThat(aliases.list()).containsExactly("old");
    assertThat(stored()).isEqualTo(before);
  }

  @Test
  void restrict_toAnythingWider_isRefused() throws PsaException {
    KeySlot key = stored();

    for (KeyAttributes wider :
        List.of(
            GCM.withUsage(KeyUsage.EXPORT),
            GCM.withAlgorithm(Algorithm.ANY),
            GCM.withSecondAlgorithm(Algorithm.CTR))) {
      assertThatThrownBy(() -> aliases.restrict(key, wider)).hasMessageContaining("widened");
    }
    assertThat(stored().attributes()).isEqualTo(key.attributes());
  }

  @Test
  void restrict_throughAnEarlierHandle_cannotBringAUseBack() throws PsaException {
    KeySlot earlier = stored();
    aliases.restrict(earlier, GCM.withUsage(KeyUsage.DECRYPT));

    assertThatThrownBy(() -> aliases.restrict(earlier, GCM)).hasMessageContaining("destroyed");
    assertThat(stored().attributes().usage()).containsExactly(KeyUsage.DECRYPT);
  }
}
