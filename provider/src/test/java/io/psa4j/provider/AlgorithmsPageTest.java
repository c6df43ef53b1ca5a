package io.psa4j.provider;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Provider;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds docs/algorithms.md to the table that registration comes from. */
class AlgorithmsPageTest {
  private static final Path PAGE = Path.of("../docs/algorithms.md");
  private static final String MEANING = "meaning: ";

  private final Provider psa = new PsaProvider();

  private String row(Provider.Service service) {
    String prefix = "Alg.Alias." + service.getType() + ".";
    String aliases =
        psa.stringPropertyNames().stream()
            .filter(key -> key.startsWith(prefix) && !key.contains("OID."))
            .filter(key -> psa.getProperty(key).equals(service.getAlgorithm()))
            .map(key -> key.substring(prefix.length()))
            .sorted()
            .collect(Collectors.joining(", "));
    String text = service.toString();
    String meaning = text.substring(text.indexOf(MEANING) + MEANING.length()).strip();
    return "| `%s` | %s | %s |".formatted(service.getAlgorithm(), meaning, aliases);
  }

  @Test
  void pageListsExactlyTheServices() throws IOException {
    List<String> listed = new ArrayList<>();
    String engine = "";
    for (String line : Files.readAllLines(PAGE)) {
      if (line.startsWith("#")) {
        engine = line.startsWith("### ") ? line.substring(4) : "";
      } else if (!engine.isEmpty()
          && line.startsWith("| `")
          && (!engine.matches("KDF|KEM") || NewerEngines.has(engine))) {
        listed.add(engine + " " + line);
      }
    }
    assertThat(listed)
        .containsExactlyInAnyOrderElementsOf(
            psa.getServices().stream()
                .map(service -> service.getType() + " " + row(service))
                .toList());
  }

  @Test
  void everyServiceCanBeMadeAndNoAliasIsTakenTwice() throws Exception {
    for (Provider.Service service : psa.getServices()) {
      assertThat(service.newInstance(null)).isNotNull();
      assertThat(psa.getService(service.getType(), service.getAlgorithm())).isSameAs(service);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "MessageDigest,MD2",
    "MessageDigest,MD4",
    "Cipher,DES",
    "Cipher,DESede",
    "Cipher,RC4",
    "Signature,MD2withRSA"
  })
  void whatIsNotSupportedIsNotRegistered(String type, String name) {
    assertThat(psa.getService(type, name)).isNull();
  }
}
