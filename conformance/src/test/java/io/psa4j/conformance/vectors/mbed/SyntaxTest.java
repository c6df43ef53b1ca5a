package io.psa4j.conformance.vectors.mbed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SyntaxTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "2 + 3 * 4;14",
        "(2 + 3) * 4;20",
        "10 - 2 - 3;5",
        "1 | 2 + 4;7",
        "-1;-1",
        "010;8",
        "0xffffffffULL + 1U;4294967296",
        "SIZE_MAX>=0xffffffffffffffff;1",
        "INT_MAX<=SIZE_MAX;1",
        "!0;1",
        "PSA_ALG_HMAC( PSA_ALG_SHA_256 );58720265",
        "PSA_ALG_HMAC(0);58720256",
        "2 * PSA_HASH_LENGTH(PSA_ALG_SHA_1);40"
      })
  void anExpressionHasItsValueInC(String text, long value) {
    assertThat(Expression.evaluate(text, Symbols::valueOf)).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "1 +", "1 2", "(1", "1)", "PSA_ALG_HMAC(1,", "$"})
  void aMalformedExpressionIsRefused(String text) {
    assertThatThrownBy(() -> Expression.evaluate(text, Symbols::valueOf))
        .hasMessageContaining("an integer expression");
  }

  @Test
  void aCallIsSplitAtColonsThatAreNeitherQuotedNorEscaped() {
    assertThat(MbedSuite.split("f:\"a:b\":\"c\\:d\":\"\"::1:"))
        .containsExactly("f", "\"a:b\"", "\"c:d\"", "\"\"", "1");
  }
}
