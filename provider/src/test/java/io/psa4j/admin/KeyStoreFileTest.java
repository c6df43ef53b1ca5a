package io.psa4j.admin;

import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.password;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Difference;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.StoreContents;
import io.psa4j.testing.Support;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyStoreFileTest {
  @TempDir Path temp;
  private Path path;
  private KeyStoreFile file;

  @BeforeEach
  void create() throws Exception {
    path = temp.resolve("keys.psa");
    file = KeyStoreFile.at(path, Support.quickSettings(temp));
    file.editOrCreate(password(), adding("first"));
  }

  private static KeyStoreFile.Work<Entries> adding(String alias) {
    return entries -> {
      entries.add(List.of(NewEntry.generate(alias, KeyAttributes.of(KeyType.AES, 128))), Set.of());
      return entries;
    };
  }

  @Test
  void changeThatCouldNotBeSavedIsRefused() throws Exception {
    assertStatus(Status.BAD_STATE, () -> file.read(password(), adding("read")));
    Entries kept = file.edit(password(), entries -> entries);
    assertStatus(Status.BAD_STATE, () -> adding("late").run(kept));

    assertThat(file.read(password(), Entries::aliases)).containsExactly("first");
  }

  @Test
  void changeStaysWhenTheWorkLaterFails() throws Exception {
    assertThatThrownBy(
            () ->
                file.edit(
                    password(),
                    entries -> {
                      adding("second").run(entries);
                      throw new IOException("the tool's own");
                    }))
        .hasMessage("the tool's own");

    assertThat(file.read(password(), Entries::aliases)).containsExactly("first", "second");
  }

  @Test
  void missingFileIsNotMadeAnewByAnEdit() throws Exception {
    Files.delete(path);

    assertThatThrownBy(() -> file.edit(password(), adding("second")))
        .isInstanceOf(NoSuchFileException.class);
    assertThat(file.exists()).isFalse();
  }

  @Test
  void olderFileIsRefusedAndRecovered() throws Exception {
    byte[] older = Files.readAllBytes(path);
    file.edit(password(), adding("second"));
    Files.write(path, older);
    assertStatus(Status.CORRUPTION_DETECTED, () -> file.verify(password()));

    RecoveryCopy copy = file.recoveryCopies(password()).get(0);
    assertThat(copy.present()).isEqualTo(RecoveryCopy.Present.READABLE);
    assertThat(copy.difference().going()).isEmpty();
    assertThat(copy.difference().coming())
        .extracting(Difference.Line::name)
        .containsExactly("second");

    assertThat(copy.recover().orElseThrow()).hasBinaryContent(older);
    assertThat(file.verify(password())).isEqualTo(new StoreContents(2, 2, 0, 0));
  }

  @Test
  void copyThatMayBeAnotherFilesMustBeNamed() throws Exception {
    KeyStoreFile other = KeyStoreFile.at(temp.resolve("other.psa"), Support.quickSettings(temp));
    RecoveryCopy guess = other.recoveryCopies(password()).get(0);

    assertStatus(Status.INVALID_ARGUMENT, guess::recover);
    assertThat(other.exists()).isFalse();

    other.recoveryCopy(password(), guess.id()).recover();
    assertThat(other.read(password(), Entries::aliases))
        .isEqualTo(guess.aliases())
        .containsExactly("first");
  }

  @Test
  void editsDoNotNest() throws Exception {
    KeyStoreFile other = KeyStoreFile.at(temp.resolve("other.psa"), Support.quickSettings(temp));
    for (KeyStoreFile inner : List.of(file, other)) {
      assertStatus(
          Status.BAD_STATE,
          () -> file.edit(password(), entries -> inner.editOrCreate(password(), adding("nested"))));
    }
    other.editOrCreate(password(), adding("after"));
  }

  @Test
  void destroyKeyIsRefusedSinceItWouldNotBeSaved() throws Exception {
    assertStatus(
        Status.NOT_PERMITTED,
        () ->
            file.read(
                password(),
                entries -> {
                  PsaCrypto.create().destroyKey(entries.key("first").orElseThrow());
                  return null;
                }));
  }

  @Test
  void everyViewOfTheRetiredEntriesSeesADestruction() throws Exception {
    file.edit(
        password(),
        entries -> {
          entries.add(
              List.of(NewEntry.generate("first", KeyAttributes.of(KeyType.AES, 128))),
              Set.of("first"));
          RetiredEntries earlier = entries.retired();
          assertThat(earlier.list()).hasSize(1);
          entries.retired().planDestructionOfRetired("first", RetiredEntries.ANY_KEY).run();
          assertThat(earlier.list()).isEmpty();
          return null;
        });
  }

  @Test
  void recoveryLeavesAFileThatHasChangedSinceItWasCompared() throws Exception {
    Files.delete(path);
    RecoveryCopy copy = file.recoveryCopies(password()).get(0);
    file.editOrCreate(password(), adding("fresh"));

    assertThatThrownBy(copy::recover).hasMessageContaining("saved by someone else");
    assertThat(file.read(password(), Entries::aliases)).containsExactly("fresh");
  }
}
