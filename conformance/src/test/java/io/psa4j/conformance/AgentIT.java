package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.apps.Identities;
import io.psa4j.conformance.apps.Jars;
import io.psa4j.conformance.apps.Site;
import io.psa4j.conformance.platform.Postgres;
import io.psa4j.conformance.programs.EveryService;
import io.psa4j.conformance.programs.Neighbour;
import io.psa4j.provider.PsaProvider;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code psa4j-all.jar} beside an application's own libraries. */
class AgentIT extends WithReferences {
  private static final String[] SIGNED = {
    "server signs true", "client signs true", "signer signs true", "PEM signs true"
  };
  private static final String BC = "org.bouncycastle.jce.provider.BouncyCastleProvider";

  @BeforeEach
  void referToEachKindOfKey() throws Exception {
    refer("server.p12", "--alias server --alias client --alias signer");
    refer("server.pem", "--alias server");
  }

  private static Path neighbour(String name) throws IOException {
    try (Stream<Path> jars =
        Files.list(
            name.endsWith("current")
                ? Workspace.JAR.getParent()
                : Path.of(PROGRAMS).resolveSibling("neighbours"))) {
      return jars.filter(
              jar -> jar.getFileName().toString().startsWith(name.replace("current", "")))
          .findAny()
          .orElseThrow();
    }
  }

  private static String path(Object... entries) {
    return Stream.of(entries).map(Object::toString).collect(Collectors.joining(File.pathSeparator));
  }

  @Test
  void agent_isTheWholeSetUpAndShowsNoOtherClass() throws Exception {
    Jars.plain(work.path("app.jar"), Neighbour.class);

    String output =
        work.start(
                List.of(Workspace.jdkTool("java").toString(), "-XX:TieredStopAtLevel=1", AGENT),
                "-jar app.jar server.p12")
            .done();

    assertThat(output).contains(SIGNED).contains("place 1 of", "sees []", "drivers 0");
    if (OS.LINUX.isCurrentOs() && System.getProperty("os.arch").equals("amd64")) {
      assertThat(output).contains("native true");
    }
    try (JarFile jar = new JarFile(Workspace.ALL_JAR.toFile())) {
      assertThat(jar.stream().filter(entry -> !entry.isDirectory()).map(JarEntry::getName))
          .contains("io/psa4j/internal/carried/postgresql/META-INF/LICENSE")
          .filteredOn(name -> !name.startsWith("io/psa4j/"))
          .containsExactlyInAnyOrder(
              "META-INF/MANIFEST.MF",
              "META-INF/LICENSE",
              "META-INF/THIRD-PARTY.txt",
              "META-INF/licenses/bouncycastle/META-INF/LICENSE.md",
              "META-INF/services/java.security.Provider");
    }
  }

  @ParameterizedTest
  @Tag("outside")
  @CsvSource({
    "bcprov-jdk15on-1.70, " + BC,
    "bcprov-jdk18on-1.83, " + BC,
    "bcprov-jdk18on-current, " + BC,
    "bc-fips, org.bouncycastle.jcajce.provider.BouncyCastleFipsProvider"
  })
  void applicationsBouncyCastle_staysItsOwnInEitherOrder(String name, String provider)
      throws Exception {
    Path jar = neighbour(name);

    // In first place it would read the PKCS12 file itself.
    for (String output :
        List.of(
            work.java(
                    List.of(AGENT), path(jar, PROGRAMS), Neighbour.class, "server.psa", provider, 1)
                .done(),
            work.java(
                    List.of(AGENT),
                    path(Workspace.ALL_JAR, jar, PROGRAMS),
                    Neighbour.class,
                    "server.p12",
                    provider,
                    99)
                .done())) {
      assertThat(output)
          .contains(SIGNED)
          .contains("own provider signs true", "sees [" + jar.getFileName() + "]");
    }
  }

  @ParameterizedTest
  @Tag("outside")
  @CsvSource({
    "conscrypt-current, org.conscrypt.OpenSSLProvider",
    "Amazon-current, com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider"
  })
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  void applicationsNativeProvider_loadsBesideOurs(String name, String provider) throws Exception {
    Path jar = neighbour(name.replace("-", ""));

    assertThat(
            work.java(
                    List.of(AGENT),
                    path(jar, PROGRAMS),
                    Neighbour.class,
                    "server.p12",
                    provider,
                    99)
                .done())
        .contains(SIGNED)
        .contains("own provider signs true");
  }

  @ParameterizedTest
  @Tag("outside")
  @ValueSource(strings = {"bcprov-jdk15on-1.70", "bcprov-jdk18on-1.83", "bc-fips"})
  void plainJars_nameTheBouncyCastleThatTheyNeed(String name) throws Exception {
    Files.writeString(work.path("key.pem"), Identities.pem(Site.SERVER));
    String needed =
        neighbour("bcprov-jdk18on-current").getFileName().toString().replaceAll(".*-|.jar", "");
    List<Object> ours =
        List.of(
            neighbour("provider-current"),
            neighbour("keystore-its-current"),
            neighbour("keystore-ps-current"));

    for (String rest : List.of(path(ours.toArray()), Workspace.JAR.toString())) {
      assertThat(
              work.java(
                      List.of(),
                      path(neighbour(name), rest, PROGRAMS),
                      EveryService.class,
                      "key.pem")
                  .done()
                  .lines())
          .isNotEmpty()
          .allSatisfy(line -> assertThat(line).contains("needs Bouncy Castle " + needed, name));
    }
  }

  @Test
  @Tag("outside")
  void database_isReachedWithADriverThatTheApplicationDoesNotGet() throws Exception {
    Postgres server = Postgres.shared();
    work.sharedPsa("backup all.backup", "").done();
    Files.writeString(
        work.path("psa.properties"),
        "psa.store=" + server.urlWithScram(server.newDatabase()) + "\npsa.position=last\n");
    work.psa("restore all.backup --settings psa.properties").done();
    work.environment.put("PSA_STORE", work.path("none").toString());
    List<String> agent = List.of(AGENT + "=psa.properties");
    Path own = neighbour("postgresql-current");

    assertThat(work.java(agent, PROGRAMS, Neighbour.class, "server.p12").done())
        .contains(SIGNED)
        .contains("drivers 0")
        .containsPattern("place (\\d+) of \\1");
    assertThat(work.java(agent, path(PROGRAMS, own), Neighbour.class, "server.p12").done())
        .contains(SIGNED)
        .contains("drivers 1", "sees [" + own.getFileName());
  }

  @Test
  @Tag("outside")
  void wrongSettings_stopTheProgramWithOneLine() throws Exception {
    assertThat(
            work.java(List.of(AGENT + "=gone.properties"), PROGRAMS, Neighbour.class)
                .refused("gone.properties: no such file"))
        .hasLineCount(1);
    assertThat(
            work.java(List.of(AGENT, "-Dpsa.position=0"), PROGRAMS, Neighbour.class)
                .refused("psa.position is '0'"))
        .hasLineCount(1);
  }

  @Test
  @Tag("outside")
  void keytool_takesTheJarAsItsProviderPath() throws Exception {
    List<String> provider =
        List.of(
            "-providerpath",
            Workspace.ALL_JAR.toString(),
            "-providerclass",
            PsaProvider.class.getName());

    assertThat(
            work.tool(
                    "keytool",
                    provider,
                    "-certreq -keystore server.p12 -storepass changeit -alias server")
                .done())
        .contains("CERTIFICATE REQUEST");
  }
}
