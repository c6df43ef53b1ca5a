package io.psa4j;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.psa4j.testing.Warnings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Isolated("changes the default locale")
class SettingsTest {
  @TempDir Path temp;
  private final Map<String, String> properties = new HashMap<>();
  private final Map<String, String> environment = new HashMap<>();

  @BeforeEach
  void describeTheMachine() {
    properties.put("os.name", "Linux");
    properties.put("user.home", temp.toString());
  }

  private Settings settings() {
    return new Settings(Map.of(), properties::get, environment::get);
  }

  private Settings load(String text) throws IOException {
    return Settings.load(Files.writeString(temp.resolve("psa.properties"), text));
  }

  private String inTemp(String path) {
    return temp.resolve(path).toString();
  }

  @Test
  void codeBeatsSystemPropertiesWhichBeatTheEnvironment() {
    environment.put("PSA_CLIENT_ID", "1");
    assertThat(settings().clientId()).isEqualTo(1);
    properties.put("psa.clientId", "2");
    assertThat(settings().clientId()).isEqualTo(2);
    assertThat(settings().with("psa.clientId", "3").clientId()).isEqualTo(3);
  }

  @Test
  void blankValueCountsAsAbsent() {
    environment.put("PSA_CLIENT_ID", "1");
    properties.put("psa.clientId", " ");
    assertThat(settings().with("psa.clientId", "").clientId()).isEqualTo(1);
  }

  @Test
  void defaultsDenyExportKeepACopyAndSetNoQuota() {
    Settings settings = settings();
    assertThat(settings.allowsExport()).isFalse();
    assertThat(settings.keepsRecoveryCopy()).isTrue();
    assertThat(settings.strictAnchor()).isFalse();
    assertThat(settings.quota()).isEmpty();
    assertThat(settings.clientId()).isEqualTo(-1);
    assertThat(settings.protectedStore()).isEqualTo(inTemp(".local/share/psa4j/protected"));
  }

  @ParameterizedTest
  @CsvSource({
    "Linux, .local/share/psa4j, .local/state/psa4j",
    "Mac OS X, Library/Application Support/psa4j/store, Library/Application Support/psa4j/anchor",
    "Windows 11, AppData/Local/psa4j/store, AppData/Local/psa4j/anchor"
  })
  void storeAndAnchorDefaultToThePlatformsPlaces(String system, String store, String anchor) {
    properties.put("os.name", system);
    assertThat(settings().store()).isEqualTo(inTemp(store));
    assertThat(settings().anchor()).isEqualTo(inTemp(anchor));
  }

  @Test
  void homeAndXdgVariablesMoveTheDefaultsOnlyIfAbsolute() {
    environment.put("HOME", inTemp("home"));
    environment.put("XDG_DATA_HOME", inTemp("data"));
    environment.put("XDG_STATE_HOME", "relative");
    assertThat(settings().store()).isEqualTo(inTemp("data/psa4j"));
    assertThat(settings().anchor()).isEqualTo(inTemp("home/.local/state/psa4j"));
    assertThat(settings().with("psa.store", "~/keys").store()).isEqualTo(inTemp("home/keys"));
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "65536, 65536", "64k, 65536", "1 MiB, 1048576", "2GB, 2147483648"})
  void quotaTakesBinaryUnits(String text, long bytes) {
    assertThat(settings().with("psa.quota", text).quota()).hasValue(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "PSA_QUOTA, -1",
    "PSA_QUOTA, 1.5M",
    "PSA_QUOTA, 999999999999999T",
    "PSA_CLIENT_ID, 0",
    "PSA_CLIENT_ID, 2147483648",
    "PSA_EXPORT, yes",
    "PSA_STRICT_ANCHOR, 1",
    "PSA_STORE, \"/keys\"",
    "PSA_STORE, $HOME/keys",
    "PSA_STORE, /home/${user.name}/keys",
    "PSA_STORE, %APPDATA%/keys",
    "PSA_STORE, /keys # production"
  })
  void invalidValueIsNamedWithItsOrigin(String variable, String value) {
    environment.put(variable, value);
    assertThatIllegalArgumentException()
        .isThrownBy(this::settings)
        .withMessageContainingAll(variable, value, "must be");
  }

  @Test
  void turkishLocaleChangesNoCasing() {
    Locale former = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr-TR"));
    try {
      properties.put("os.name", "WINDOWS");
      Settings settings = settings().with("psa.quota", "1KIB").with("psa.export", "ALLOW");
      assertThat(settings.store()).isEqualTo(inTemp("AppData/Local/psa4j/store"));
      assertThat(settings.quota()).hasValue(1024);
      assertThat(settings.allowsExport()).isTrue();
    } finally {
      Locale.setDefault(former);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void fileReadsTheSameWithAnyMarkAndLineEnd(String charset) throws Exception {
    for (String mark : List.of("", "\ufeff")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        String text = mark + "psa.store = my keys " + end + "# Zo\u00eb" + end + "psa.quota:1K";
        Path file = Files.write(temp.resolve("file"), text.getBytes(Charset.forName(charset)));
        assertThat(Settings.load(file).store()).isEqualTo(inTemp("my keys"));
        assertThat(Settings.load(file).quota()).hasValue(1024);
      }
    }
  }

  @Test
  void fileInACodePageIsRefused() throws Exception {
    Path file = Files.write(temp.resolve("file"), "psa.store=cl\u00e9s".getBytes(ISO_8859_1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Settings.load(file))
        .withMessageContaining("Save it as UTF-8");
  }

  @ParameterizedTest
  @ValueSource(strings = {"psa.stor", "psa.Store", "pas.store", "PSA_STORE"})
  void misspeltKeyIsNamedWithTheRealOnes(String key) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(key + "=keys"))
        .withMessageContainingAll("psa.properties", "'" + key + "'", "psa.store, ");
  }

  @Test
  void repeatedKeyIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load("psa.store=a\npsa.store=b"))
        .withMessageContaining("set twice");
  }

  @ParameterizedTest
  @ValueSource(strings = {"C:\\temp\\new", "C:\\users\\me", "keys\\\\\\live"})
  void singleBackslashIsRefusedWithItsLine(String path) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load("# C:\\comment\npsa.store=" + path))
        .withMessageContaining("Line 2 has a single backslash");
  }

  @Test
  void escapesAndContinuedLinesOfPropertiesWork() throws Exception {
    assertThat(load("psa.store=a\\\\b\\ \\u0063\\\n  d").store()).isEqualTo(inTemp("a\\b cd"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hunter2",
        "hunter2 and more words",
        "psa.password=hunter2",
        "psa.rootKey=hunter2",
        "psa.rootKey=hunter2:and more",
        "psa.store=jdbc:mysql://db/keys?password=hunter2"
      })
  void passwordInTheFileIsNeverEchoed(String line) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load(line))
        .withMessageNotContaining("hunter2");
  }

  @Test
  void strayLineIsFoundByItsNumber() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> load("psa.store=keys\n\n[section]"))
        .withMessageContaining("Line 3 is not a setting");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\ufeff\r\n", "# psa.store=here\n", "psa.store=\n"})
  void fileThatSetsNothingGetsAWarning(String text) throws Exception {
    try (Warnings warnings = new Warnings()) {
      load(text);
      load("psa.export=allow");

      assertThat(warnings.messages()).singleElement().asString().contains("sets nothing");
    }
  }

  @ParameterizedTest
  @CsvSource({"First, 1", "3, 3", "last, 2147483647"})
  void positionIsAWordOrANumber(String text, int position) throws Exception {
    assertThat(load("psa.position=" + text).position()).isEqualTo(position);
  }
}
