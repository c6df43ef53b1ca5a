package io.psa4j.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.internal.operator.Words;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WordsTest {
  private final Words.Algorithms algorithms = new Words.Algorithms();

  @Test
  void words_standForTheApisAlgorithms() {
    Map.of(
            "ecdsa-sha256", Algorithm.ecdsa(Algorithm.SHA_256),
            "ecdsa", Algorithm.ecdsa(Algorithm.ANY_HASH),
            "rsa-oaep-sha512-256", Algorithm.rsaOaep(Algorithm.SHA_512_256),
            "gcm", Algorithm.GCM,
            "gcm-tag12", Algorithm.GCM.withTagLength(12),
            "hmac-sha3-256-mintag16", Algorithm.hmac(Algorithm.SHA3_256).withMinimumTagLength(16),
            "ecdh", Algorithm.ECDH,
            "ecdh+hkdf-sha256",
                Algorithm.keyAgreement(Algorithm.ECDH, Algorithm.hkdf(Algorithm.SHA_256)),
            "any", Algorithm.ANY)
        .forEach(
            (word, algorithm) -> {
              assertThat(algorithms.convert(word)).isEqualTo(algorithm);
              assertThat(Words.algorithm(algorithm)).isEqualTo(word);
            });
    assertThat(algorithms.convert("ECDSA(SHA_256)")).isEqualTo(Algorithm.ecdsa(Algorithm.SHA_256));
  }

  @Test
  void noTwoAlgorithms_differInPunctuationAlone() {
    Set<String> words = algorithms.all();

    assertThat(words.stream().map(word -> word.replace("-", "")).collect(Collectors.toSet()))
        .hasSameSizeAs(words);
    assertThat(words).allMatch(word -> word.matches("[a-z][a-z0-9-]+"));
  }

  @Test
  void whatCompletionOffers_isWhatListPrintsAndHelpShows() {
    String help = Machine.bare("generate", "--help").done().replaceAll("-\\R\\s*", "-");

    for (String word : algorithms) {
      assertThat(Words.algorithm(algorithms.convert(word))).isEqualTo(word);
      assertThat(help).contains(word.replaceFirst("-sha\\d+$", ""));
    }
    for (String word : new Words.Types()) {
      assertThat(Words.type(new Words.Types().convert(word))).isEqualTo(word);
      assertThat(help).contains(word);
    }
    assertThat(help).contains(new Words.Uses());
  }

  @Test
  void otherToolsNamesForCurves_areUnderstood() {
    assertThat(Stream.of("EC", "prime256v1", "secp384r1", "P-521").map(new Words.Types()::convert))
        .map(Words::type)
        .containsExactly("p256", "p256", "p384", "p521");
  }

  @Test
  void typesThatCannotBeGenerated_haveWordsToo() {
    assertThat(Words.type(KeyAttributes.of(KeyType.eccPublicKey(EccFamily.SECP_R1), 384)))
        .isEqualTo("p384-public");
    assertThat(Words.type(KeyAttributes.of(KeyType.RAW_DATA, 8))).isEqualTo("raw-data");
    assertThat(Words.algorithm(Algorithm.fromCode(0x7abc))).isEqualTo("0x7abc");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "hmac", "ctr-tag8", "gcm-tag99", "gcm+hkdf-sha256", "ecdh+", "sha256"})
  void wordThatIsNoAlgorithm_isRefused(String word) {
    assertThatThrownBy(() -> algorithms.convert(word))
        .isInstanceOf(Words.UnknownWord.class)
        .hasMessageContaining("is not an algorithm");
  }
}
