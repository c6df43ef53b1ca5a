package io.psa4j.conformance;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.key.LocalKey;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReader;
import java.lang.module.ModuleReference;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the layers to their order, from the names that each class file mentions. */
class ArchitectureTest {
  /** A module may depend only on those before it. */
  private static final List<String> ORDER =
      List.of(
          "io.psa4j.its",
          "io.psa4j.ps",
          "io.psa4j.provider",
          "io.psa4j.attestation",
          "io.psa4j.cli");

  private static final Pattern MENTION = Pattern.compile("(io/psa4j|org/bouncycastle)/[\\w/$]+");

  private record Edge(String from, String to) {}

  private static final Map<String, ModuleDescriptor> moduleOfClass = new TreeMap<>();
  private static final Set<Edge> edges = new HashSet<>();

  @BeforeAll
  static void readClasses() throws IOException {
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      Path path = Path.of(entry);
      if (isOurs(path)) {
        for (ModuleReference module : ModuleFinder.of(path).findAll()) {
          read(module);
        }
      }
    }
    assertThat(moduleOfClass.values().stream().map(ModuleDescriptor::name).distinct())
        .isSubsetOf(ORDER)
        .contains("io.psa4j.its", "io.psa4j.ps", "io.psa4j.provider", "io.psa4j.cli");
  }

  /** Ours are in a module's build folder, or in a repository under the group's name. */
  private static boolean isOurs(Path entry) {
    return entry.getParent() != null
        && (entry.getParent().endsWith("target")
            || entry.toString().contains(Path.of("io", "psa4j").toString()));
  }

  private static void read(ModuleReference module) throws IOException {
    if (module.descriptor().isAutomatic()) {
      return;
    }
    try (ModuleReader reader = module.open()) {
      for (String file : reader.list().filter(name -> name.matches("io/[^-]*\\.class")).toList()) {
        String name = file.substring(0, file.lastIndexOf('.')).replace('/', '.');
        moduleOfClass.put(name, module.descriptor());
        try (InputStream in = reader.open(file).orElseThrow()) {
          MENTION
              .matcher(new String(in.readAllBytes(), ISO_8859_1))
              .results()
              .forEach(match -> edges.add(new Edge(name, match.group().replace('/', '.'))));
        }
      }
    }
  }

  private static String packageOf(String name) {
    return name.substring(0, name.lastIndexOf('.'));
  }

  private static int rank(String name) {
    return ORDER.indexOf(moduleOfClass.get(name).name());
  }

  @Test
  void modulesDependOnlyOnEarlierOnes() {
    assertThat(edges)
        .filteredOn(edge -> moduleOfClass.containsKey(edge.to()))
        .anyMatch(edge -> rank(edge.to()) < rank(edge.from()))
        .noneMatch(edge -> rank(edge.to()) > rank(edge.from()));
  }

  @Test
  void packagesHaveNoCycle() {
    Map<String, Set<String>> uses = new TreeMap<>();
    for (Edge edge : edges) {
      if (!packageOf(edge.from()).equals(packageOf(edge.to()))) {
        uses.computeIfAbsent(packageOf(edge.from()), unused -> new TreeSet<>())
            .add(packageOf(edge.to()));
      }
    }
    assertThat(uses).isNotEmpty();
    // Peeling off whatever uses nothing that remains leaves the cycles, and what stands on them.
    do {
      uses.values().forEach(used -> used.retainAll(uses.keySet()));
    } while (uses.values().removeIf(Set::isEmpty));
    assertThat(uses).isEmpty();
  }

  static List<Arguments> rules() {
    return List.of(
        rule(
            "drivers and formats know no policy",
            "internal.(driver|format|spec).*",
            "(internal.(key|store)|crypto|keys.KeyUsage|keys.PsaKey).*"),
        rule(
            "the JCA layer calls no driver primitive",
            "(provider|internal.jca).*",
            "internal.driver.(?!Drivers([$]Call)?$).*"),
        rule(
            "the PSA API knows neither a particular driver nor the JCA layer",
            "(crypto|keys).*",
            "(provider|internal.jca|internal.driver.(bc|jca)).*"),
        rule(
            "the engine knows no back end and no file system and no settings",
            "internal.store[.].*",
            "(internal.(backend|disk|wiring|settings).*|Settings)"),
        rule(
            "a back end knows neither the engine nor the wiring",
            "internal.backend.*",
            "internal.(store|wiring).*"),
        rule(
            "only the wiring names a back end",
            "(?!internal.(wiring|backend)).*",
            "internal.backend.*"),
        rule(
            "no other module reaches the log or the cache",
            "(ps|provider|crypto|admin|attestation|internal.(ps|file|key|jca|operator)).*",
            "internal.store.(log|cache).*"),
        rule(
            "the seam for keys knows no store",
            "internal.key[.].*",
            "internal.(store|keyring|wiring|file).*"),
        rule(
            "the JCA layer does not know where a key lives",
            "(provider|engine|internal.jca).*",
            "internal.key.(Local|Remote).*"),
        rule(
            "the KeyStore stands on the seam alone",
            "internal.jca.keystore.(JcaEntries|PsaKeyStore|LiveKeyStore|LiveConnector).*",
            "internal.(keyring|wiring|store.SealedStore).*"),
        rule("the command is a client of the API", "cli.*", "internal.(?!(text|operator)[.]).*"),
        rule(
            "only the command uses its helpers",
            "(?!cli|internal.operator).*",
            "internal.operator.*"),
        Arguments.of(
            "Bouncy Castle's provider is never used",
            "io.psa4j.*",
            "org.bouncycastle.(.*[.])?(jce|jcajce).*"));
  }

  private static Arguments rule(String name, String from, String to) {
    // A rule that names nothing could never fail.
    assertThat(moduleOfClass.keySet()).as(name).anyMatch(each -> each.matches("io.psa4j." + to));
    return Arguments.of(name, "io.psa4j." + from, "io.psa4j." + to);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("rules")
  void layerKeepsAwayFromAnother(String rule, String from, String to) {
    assertThat(edges)
        .as(rule)
        .filteredOn(edge -> edge.from().matches(from))
        .isNotEmpty()
        .filteredOn(edge -> edge.to().matches(to))
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"io.psa4j.internal.backend", "io.psa4j.cli", "io.psa4j.internal.jca"})
  void familiesDoNotUseEachOther(String parent) {
    String family = parent + "[.](?!common)[a-z0-9]+";
    assertThat(edges)
        .filteredOn(
            edge -> packageOf(edge.from()).matches(family) && packageOf(edge.to()).matches(family))
        .isNotEmpty()
        .allMatch(edge -> packageOf(edge.from()).equals(packageOf(edge.to())));
  }

  @Test
  void packagesHaveAtMost25FilesButForTheCryptoApi() {
    Map<String, Long> sizes =
        moduleOfClass.keySet().stream()
            .filter(name -> !name.contains("$"))
            .collect(Collectors.groupingBy(ArchitectureTest::packageOf, Collectors.counting()));
    sizes.values().removeIf(size -> size <= 25);
    assertThat(sizes).containsOnlyKeys("io.psa4j.crypto");
  }

  @Test
  void onlyTwoKindsOfKeyHaveTheirBytesInThisProcess() throws ClassNotFoundException {
    List<String> holders = new ArrayList<>();
    for (Edge edge : edges) {
      if (edge.to().equals(LocalKey.class.getName())
          && Class.forName(edge.from(), false, getClass().getClassLoader()).getSuperclass()
              == LocalKey.class) {
        holders.add(edge.from());
      }
    }
    assertThat(holders)
        .containsExactlyInAnyOrder(
            "io.psa4j.internal.key.VolatileKey", "io.psa4j.internal.keyring.StoredKey");
  }

  @Test
  void exportedSignaturesNameNoInternalOrBouncyCastleType() throws ClassNotFoundException {
    List<String> signatures = new ArrayList<>();
    for (Map.Entry<String, ModuleDescriptor> entry : moduleOfClass.entrySet()) {
      if (entry.getValue().exports().stream()
          .anyMatch(e -> !e.isQualified() && e.source().equals(packageOf(entry.getKey())))) {
        addSignatures(
            Class.forName(entry.getKey(), false, getClass().getClassLoader()), signatures);
      }
    }
    assertThat(signatures)
        .anyMatch(signature -> signature.contains("PsaCrypto.importKey"))
        .filteredOn(signature -> signature.matches(".*(io.psa4j.internal|org.bouncycastle).*"))
        .isEmpty();
  }

  private static void addSignatures(Class<?> type, List<String> signatures) {
    for (Class<?> outer = type; outer != null; outer = outer.getEnclosingClass()) {
      if (!isVisible(outer.getModifiers())) {
        return;
      }
    }
    signatures.add(
        type.toGenericString()
            + type.getGenericSuperclass()
            + Arrays.toString(type.getGenericInterfaces()));
    Arrays.stream(type.getDeclaredConstructors())
        .filter(constructor -> isVisible(constructor.getModifiers()))
        .forEach(constructor -> signatures.add(constructor.toGenericString()));
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      Arrays.stream(owner.getDeclaredMethods())
          .filter(method -> isVisible(method.getModifiers()))
          .forEach(method -> signatures.add(method.toGenericString()));
      Arrays.stream(owner.getDeclaredFields())
          .filter(field -> isVisible(field.getModifiers()))
          .forEach(field -> signatures.add(field.toGenericString()));
    }
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}
