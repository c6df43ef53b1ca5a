package io.psa4j.samples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.provider.PsaProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each sample as its own program, with a store in a temporary folder. */
class SamplesTest {
  @TempDir Path temp;

  private String run(String tool, String... arguments) throws Exception {
    List<String> command =
        new ArrayList<>(List.of(Path.of(System.getProperty("java.home"), "bin", tool).toString()));
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(temp.toFile()).redirectErrorStream(true);
    builder
        .environment()
        .putAll(
            Map.of(
                "PSA_STORE",
                temp.resolve("store").toString(),
                "PSA_ANCHOR",
                temp.resolve("anchor").toString(),
                "PSA_PASSWORD",
                "correct horse",
                "CLASSPATH",
                System.getProperty("java.class.path")));
    Process process = builder.start();
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  @Test
  void tlsFromKeyStoreCompletesAHandshake() throws Exception {
    run(
        "keytool",
        "-genkeypair",
        "-keyalg",
        "EC",
        "-dname",
        "CN=localhost",
        "-keystore",
        "server.psa",
        "-storetype",
        "PSA",
        "-protected",
        "-providerclass",
        PsaProvider.class.getName(),
        "-providerpath",
        System.getProperty("java.class.path"));
    assertThat(run("java", TlsFromKeyStore.class.getName(), "server.psa"))
        .contains("hello over TLSv1.3");
  }

  @Test
  void keyWithPolicySignsAndIsNotExported() throws Exception {
    assertThat(run("java", KeyWithPolicy.class.getName()))
        .contains("verified: true", "export: NOT_PERMITTED");
  }

  @Test
  void secretsAndBackupWritesABackup() throws Exception {
    assertThat(run("java", SecretsAndBackup.class.getName(), "keys.backup"))
        .contains("backed up 17 and 1048576 bytes");
    assertThat(Files.size(temp.resolve("keys.backup"))).isGreaterThan(1 << 20);
  }
}
