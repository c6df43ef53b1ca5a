package io.psa4j.conformance;

import static io.psa4j.conformance.Workspace.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code psa keytool} and the options that it fills in. */
@Tag("outside")
class PsaKeytoolIT extends InAWorkspace {
  private static final String ADD = "-genseckey -keyalg AES -keysize 128 -alias ";

  @Test
  void newFile_isOfTheTypePsaAndNothingIsAsked() throws Exception {
    work.environment.put("PSA_PASSWORD", PASSWORD);

    assertThat(work.psaKeytool(Workspace.generating("k", "EC") + " -keystore keys.psa").done())
        .doesNotContain("password");

    assertSignsButIsOpaque(work.open(StoreType.FILE), "k", "SHA256withECDSA");
    assertThat(work.sharedPsa("keytool -list -keystore keys.psa", "").done())
        .contains("type: PSA\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " -keystore NONE", " -keystore live.ref -storetype PSA-ITS"})
  void liveStore_isReachedWithAPromptedPassword(String options) throws Exception {
    String output = work.psaKeytool(ADD + "k" + options).type((PASSWORD + "\n").repeat(2)).done();

    assertThat(output).doesNotContain("key password");
    assertThat(work.aliases(StoreType.LIVE)).containsExactly("k");
    assertThat(work.path("home")).isEmptyDirectory();
  }

  @Test
  void listingALiveStoreThatWasNeverMade_createsNone() throws Exception {
    work.sharedPsa("keytool -list -storepass " + PASSWORD, "")
        .refused("There is no live store", "psa init");

    assertThat(work.path("store")).doesNotExist();
  }

  @Test
  void anotherProvidersFile_getsNoneOfTheDefaults() throws Exception {
    PlainStores.write(work, "plain.p12", "PKCS12", "plain");
    work.environment.put("PSA_PASSWORD", PASSWORD);

    assertThat(
            work.psaKeytool("-list -keystore plain.p12")
                .type(PlainStores.SOURCE_PASSWORD + "\n")
                .done())
        .contains("PKCS12", "plain, ");
  }

  @Test
  void settingsOption_reachesKeytool() throws Exception {
    Files.write(work.path("psa.properties"), List.of("psa.store=store", "psa.anchor=anchor"));
    work.environment.put("PSA_STORE", work.path("unused").toString());

    work.psa("keytool --settings psa.properties " + ADD + "k -storepass " + PASSWORD).done();

    assertThat(work.aliases(StoreType.LIVE)).containsExactly("k");
  }

  @Test
  void emptiedFile_namesRecoverWhichBringsItBack() throws Exception {
    work.psaKeytool(ADD + "k -keystore keys.psa -storepass " + PASSWORD).done();
    Files.write(work.path("keys.psa"), new byte[0]);

    work.sharedPsa("keytool -list -keystore keys.psa", "").refused("psa recover --keystore");
    work.sharedPsa("recover --keystore keys.psa", PASSWORD + "\n").done();

    assertThat(work.aliases(StoreType.FILE)).containsExactly("k");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void passwordThatTheLocaleCannotDecode_isRefused() throws Exception {
    work.environment.put("LC_ALL", "C");
    // From a script, because this JVM's own locale may not be able to pass the argument on.
    Files.writeString(
        work.path("run.sh"), "\"$1\" keytool " + ADD + "k -keystore keys.psa -storepass pässword");

    work.start(List.of("sh", "run.sh", Workspace.DIST.resolve("bin/psa").toString()), "")
        .refused("UTF-8 locale");

    assertThat(work.path("keys.psa")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " -J-Duser.language=de"})
  void keytoolThatDoesNothing_exitsWithOne(String language) throws Exception {
    work.addKeyPair(StoreType.FILE, "k", "EC").done();
    work.sharedKeytool(StoreType.FILE, "-exportcert -alias k -file k.cer", "").done();
    String export =
        "-importkeystore -srckeystore keys.psa -srcstorepass %s -destkeystore out.p12 -deststoretype PKCS12 -deststorepass %s"
            .formatted(PASSWORD, PASSWORD);
    String trust = "-importcert -alias ca -file k.cer -keystore keys.psa -storepass " + PASSWORD;

    for (String line :
        List.of(export + " -srcalias k", export, trust, ADD + "a -keystore new.psa")) {
      work.psaKeytool(line + language)
          .type(line.equals(trust) ? "n\n" : "")
          .refused("keytool did nothing");
    }
    work.psaKeytool(trust + " -noprompt" + language).done();
    assertThat(work.psaKeytool(export + " -noprompt" + language).done()).contains("ca");
  }

  @Test
  void agentInTheEnvironment_doesNotOverruleTheSettings() throws Exception {
    Files.write(work.path("psa.properties"), List.of("psa.store=store", "psa.anchor=anchor"));
    work.environment.put("PSA_STORE", work.path("unused").toString());
    work.environment.put("JAVA_TOOL_OPTIONS", "'-javaagent:" + Workspace.ALL_JAR + "'");

    work.psa("keytool --settings psa.properties " + ADD + "k -storepass " + PASSWORD).done();

    assertThat(work.aliases(StoreType.LIVE)).containsExactly("k");
  }
}
