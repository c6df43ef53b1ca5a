package io.psa4j.cli.entries;

import static io.psa4j.cli.Machine.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Isolated("changes the default locale")
class ListTest extends OnAMachine {
  private static final String[] ALIASES = {
    "../../etc/passwd",
    "a/b\\c",
    ".",
    "..",
    "ключ",
    "鍵",
    "مفتاح",
    "🔑",
    "with space",
    "\"quoted\"",
    "line\nbreak",
    "\u001b[2Jclear",
    "nul\0",
    "\u202eevil",
    "x".repeat(1024)
  };

  @Test
  void table_showsEachKeysPolicy() throws Exception {
    machine.addKeys("plain");
    try (PsaStore store = machine.open()) {
      PsaCrypto.of(store)
          .generateKey(
              KeyAttributes.of(KeyType.AES, 256)
                  .withId(7)
                  .withUsage(KeyUsage.ENCRYPT, KeyUsage.EXPORT)
                  .withAlgorithm(Algorithm.GCM));
    }

    assertThat(machine.psa("list").done().lines())
        .satisfiesExactly(
            row ->
                assertThat(row)
                    .matches("ALIAS +ID +TYPE +BITS +EXPORT +ALGORITHM +USAGE +EXPIRES +NOTE"),
            row -> assertThat(row).matches("plain +0x\\w+ +aes +128 +no +any +copy,.*"),
            row ->
                assertThat(row)
                    .matches(
                        "- +0x7 +aes +256 +yes +gcm +export,encrypt +- +.*keytool cannot show it"));
    assertThat(machine.json("list").get(1))
        .isEqualTo(
            JsonParser.parseString(
                """
                {"kind": "key", "id": 7, "type": "aes", "bits": 256, "exportable": true,
                 "algorithms": ["gcm"], "usage": ["export", "encrypt"], "keytool": false}
                """));
  }

  @Test
  void emptyStore_isAnEmptyJsonArray() {
    machine.psa("init").done();

    assertThat(machine.psa("list", "--json").done().strip()).isEqualTo("[]");
  }

  @Test
  void json_keepsEveryAliasExactlyAndIsAscii() throws Exception {
    machine.addKeys(ALIASES);
    Path file = machine.saveKeys("keys.psa", PASSWORD, ALIASES);
    List<String> expected = Arrays.stream(ALIASES).map(a -> a.toLowerCase(Locale.ROOT)).toList();

    assertThat(machine.aliases()).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(machine.aliases(file)).containsExactlyInAnyOrderElementsOf(expected);
    assertThat(machine.psa("list", "--json").done()).matches("[ -~\\r\\n]+");
  }

  @ParameterizedTest
  @ValueSource(strings = {"list", "audit"})
  void table_escapesControlCharactersAndKeepsOtherScripts(String command) throws Exception {
    machine.addKeys(ALIASES);

    String table = machine.psa(command).done();

    assertThat(table)
        .contains("ключ", "鍵", "🔑", "../../etc/passwd")
        .contains("line\\u000abreak", "\\u001b[2jclear", "nul\\u0000", "\\u202eevil")
        .doesNotContain("\u001b", "\0", "\u202e", "line\nbreak");
  }

  @Test
  void anotherClientsKeys_areNotListedButAreCounted() throws Exception {
    machine.addKeys("mine");
    Machine other = new Machine(machine.path(""), "psa.clientId=5");
    other.addKeys("theirs");

    assertThat(other.aliases()).containsExactly("theirs");
    assertThat(other.psa("status").done()).contains("2 keys");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tr-TR", "ar-EG"})
  void locale_changesNoAliasWordOrNumber(String tag) throws Exception {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag(tag));
    try {
      machine.psa("init", "--provisioning").done();
      byte[] older = Files.readAllBytes(machine.log());
      machine.addKeys("SIGNING");

      assertThat(machine.aliases()).containsExactly("signing");
      assertThat(machine.psa("list").done()).contains("sign-message", "128");
      machine.psa("lifecycle", "SECURED").done();
      machine.psa("lifecycle", "DECOMMISSIONED", "--yes").done();
      assertThat(machine.events()).contains("lifecycle-changed");
      Files.write(machine.log(), older);
      machine.psa("list").refused("at generation 1 ");
    } finally {
      Locale.setDefault(before);
    }
  }
}
