package io.psa4j.admin;

import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.password;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.RetiredEntry;
import io.psa4j.keys.StoreContents;
import io.psa4j.ps.Backup;
import io.psa4j.testing.Support;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import javax.security.auth.x500.X500Principal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a deployment tool does, to the live store and to a file. Each step opens it anew. */
class EntriesTest {
  private static final KeyAttributes AES = KeyAttributes.of(KeyType.AES, 128);
  private static final KeyAttributes ENCRYPTS =
      KeyAttributes.empty().withUsage(KeyUsage.ENCRYPT).withAlgorithm(Algorithm.GCM);

  @TempDir Path temp;

  private <T> T on(boolean live, KeyStoreFile.Work<T> work) throws IOException, PsaException {
    Settings settings = Support.quickSettings(temp);
    if (!live) {
      return KeyStoreFile.at(temp.resolve("keys.psa"), settings).editOrCreate(password(), work);
    }
    try (PsaStore store = PsaStore.open(settings, password())) {
      return work.run(Entries.of(store));
    }
  }

  private void add(boolean live, List<NewEntry> added, String... replaceable)
      throws IOException, PsaException {
    on(
        live,
        entries -> {
          entries.add(added, Set.of(replaceable));
          return null;
        });
  }

  private KeyAttributes keyOf(boolean live, String alias) throws IOException, PsaException {
    return on(live, entries -> entries.key(alias).orElseThrow().attributes());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void importedKeyIsListedWithItsPolicyAndCanOnlyBeNarrowed(boolean live) throws Exception {
    Path fixtures = Path.of("src/test/resources/fixtures/openssl");
    try (KeyImport found =
        KeyImport.read(List.of(fixtures.resolve("ec.crt"), fixtures.resolve("ec.key")), null)) {
      add(live, found.entries("Server"));
    }
    KeyAttributes imported = keyOf(live, "SERVER");
    assertThat(imported.usage()).contains(KeyUsage.SIGN_HASH).doesNotContain(KeyUsage.EXPORT);
    KeyAttributes signs =
        imported.withUsage(KeyUsage.SIGN_MESSAGE).withAlgorithm(Algorithm.ecdsa(Algorithm.SHA_256));

    on(
        live,
        entries -> {
          entries.restrict(entries.key("server").orElseThrow(), signs);
          assertStatus(
              Status.NOT_PERMITTED,
              () -> entries.restrict(entries.key("server").orElseThrow(), imported));
          return null;
        });

    Instant end =
        on(live, entries -> entries.certificates("server")).get(0).getNotAfter().toInstant();
    assertThat(on(live, Entries::list))
        .containsExactly(
            new ListedEntry(
                ListedEntry.Kind.KEY, Optional.of("server"), Optional.of(signs), Optional.of(end)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void additionIsAllOrNothing(boolean live) throws Exception {
    add(live, List.of(NewEntry.generate("taken", AES)));
    KeyAttributes before = keyOf(live, "taken");
    NewEntry fresh = NewEntry.generate("fresh", AES);
    NewEntry wiped = NewEntry.generate("wiped", AES);
    NewEntry sharing = wiped.withPolicy(ENCRYPTS);
    wiped.close();

    assertStatus(
        Status.ALREADY_EXISTS, () -> add(live, List.of(fresh, NewEntry.generate("TAKEN", AES))));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> add(live, List.of(fresh, NewEntry.generate("Fresh", AES)), "fresh"));
    assertStatus(Status.BAD_STATE, () -> add(live, List.of(fresh, sharing)));

    assertThat(on(live, Entries::aliases)).containsExactly("taken");
    assertThat(keyOf(live, "taken")).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void replacedKeyComesBackUntilItIsDestroyed(boolean live) throws Exception {
    add(live, List.of(NewEntry.generate("data", ENCRYPTS.withType(KeyType.AES).withBits(128))));
    KeyAttributes first = keyOf(live, "data");
    assertThat(first.usage()).containsExactly(KeyUsage.ENCRYPT);

    on(
        live,
        entries -> {
          RetiredEntries retired = entries.retired();
          entries.add(List.of(NewEntry.generate("data", AES)), Set.of("Data"));
          assertThat(retired.list())
              .extracting(RetiredEntry::key)
              .containsExactly(Optional.of(first));
          return retired.undelete("data", first.id(), "former");
        });
    assertThat(keyOf(live, "former")).isEqualTo(first);

    on(
        live,
        entries -> {
          Destruction destruction =
              entries.retired().planDestruction("former", RetiredEntries.ANY_KEY);
          assertThat(destruction.losses())
              .containsExactly(
                  new Destruction.Loss(
                      Destruction.Extent.IN_USE, Optional.of(first), List.of("former")));
          destruction.run();
          return null;
        });
    assertThat(on(live, Entries::aliases)).containsExactly("data");
    assertThat(this.<List<RetiredEntry>>on(live, entries -> entries.retired().list())).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void destructionTakesNothingThatItDidNotShow(boolean live) throws Exception {
    add(live, List.of(NewEntry.generate("data", AES)));
    add(live, List.of(NewEntry.generate("data", AES)), "data");

    on(
        live,
        entries -> {
          Destruction destruction =
              entries.retired().planDestructionOfRetired("data", RetiredEntries.ANY_KEY);
          entries.add(List.of(NewEntry.generate("data", AES)), Set.of("data"));
          assertStatus(Status.BAD_STATE, destruction::run);
          assertThat(entries.retired().planDestruction("data", RetiredEntries.ANY_KEY).losses())
              .hasSize(3);
          return null;
        });

    assertThat(this.<List<RetiredEntry>>on(live, entries -> entries.retired().list())).hasSize(2);
  }

  @Test
  void generatedKeyPairHasTheStatedCertificate() throws Exception {
    KeyAttributes p256 = KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256);
    X500Principal subject = new X500Principal("CN=api, O=Example");

    X509Certificate certificate =
        NewEntry.generate("api", p256, subject, List.of("localhost"), 2).certificates().get(0);

    certificate.verify(certificate.getPublicKey());
    assertThat(certificate.getSubjectX500Principal()).isEqualTo(subject);
    assertThat(certificate.getSubjectAlternativeNames()).containsExactly(List.of(2, "localhost"));
    assertThatThrownBy(() -> NewEntry.generate("api", p256, subject, List.of("https://api"), 2))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("no scheme");
  }

  @Test
  void liveStoreIsVerifiedWithoutBeingCreated() throws Exception {
    Settings settings = Support.quickSettings(temp);
    assertStatus(Status.DOES_NOT_EXIST, () -> PsaStore.openExisting(settings, password()));
    assertThat(PsaStore.exists(settings)).isFalse();
    assertThat(temp).isEmptyDirectory();

    add(true, List.of(NewEntry.generate("data", AES)));
    try (PsaStore store = PsaStore.openExisting(settings, password())) {
      Backup.write(store, temp.resolve("backup"), password());
      assertThat(Integrity.verify(store))
          .isEqualTo(new StoreContents(1, 1, 0, 0))
          .isEqualTo(Integrity.verifyBackup(temp.resolve("backup"), password(), settings));
    }
  }

  @Test
  void destructionSparesALaterKeyWithTheSameId() throws Exception {
    try (PsaStore store = PsaStore.open(Support.quickSettings(temp), password())) {
      PsaCrypto crypto = PsaCrypto.of(store);
      KeyAttributes five = ENCRYPTS.withType(KeyType.AES).withBits(128).withId(5);
      Aliases aliases = StoredKeyring.of(store).aliases();
      aliases.put("data", KeySlot.of(crypto.generateKey(five)), null, "AES", List.of());
      Destruction destruction =
          Entries.of(store).retired().planDestruction("data", RetiredEntries.ANY_KEY);
      destruction.run();
      aliases.put("data", KeySlot.of(crypto.generateKey(five)), null, "AES", List.of());

      assertStatus(Status.BAD_STATE, destruction::run);
      assertThat(aliases.list()).containsExactly("data");
    }
  }

  @Test
  void policyThatPermitsNothingIsRefused() throws Exception {
    KeyAttributes p256 = KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256);
    for (KeyAttributes useless :
        List.of(
            AES.withUsage(KeyUsage.DECRYPT),
            AES.withAlgorithm(Algorithm.GCM),
            AES.withUsage(KeyUsage.ENCRYPT).withAlgorithm(Algorithm.ecdsa(Algorithm.ANY_HASH)),
            AES.withSecondAlgorithm(Algorithm.GCM),
            ENCRYPTS.withType(p256.type()).withBits(256))) {
      assertStatus(Status.INVALID_ARGUMENT, () -> NewEntry.generate("data", useless));
    }
    assertStatus(Status.INVALID_ARGUMENT, () -> NewEntry.generate(" ", AES));

    add(
        true,
        List.of(
            NewEntry.generate(
                "data",
                p256.withUsage(KeyUsage.SIGN_HASH)
                    .withAlgorithm(Algorithm.ecdsa(Algorithm.ANY_HASH)))));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () ->
            on(
                true,
                entries -> {
                  entries.restrict(entries.key("data").orElseThrow(), KeyAttributes.empty());
                  return null;
                }));
  }
}
