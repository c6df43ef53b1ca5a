package io.psa4j.conformance.vectors;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RunnerTest {
  /** SHA-256 of "abc", from FIPS 180. */
  private static final String ABC =
      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

  private static final String HASH = "hash_finish:PSA_ALG_SHA_256:\"616263\":\"" + ABC + "\"";
  private static final String PASSED = "1 passed, 0 failed, 0 skipped";
  private static final String FAILED = "0 passed, 1 failed, 0 skipped";

  @TempDir Path directory;

  private void write(String name, String content) throws IOException {
    Files.createDirectories(directory.resolve(name).getParent());
    Files.writeString(directory.resolve(name), content);
  }

  private Run run(String name, String content) throws Exception {
    write(name, content);
    return Run.of(directory.toString());
  }

  private Run suite(String... lines) throws Exception {
    return run("psa-crypto/own.data", String.join("\n", lines));
  }

  private static void ends(Run run, int exit, String lastLine) {
    assertThat(run.lastLine()).as(run.out()).isEqualTo(lastLine);
    assertThat(run.exit()).isEqualTo(exit);
  }

  @Test
  void oneFileAloneRunsAndIsCounted() throws Exception {
    Run run =
        suite(
            "# A comment",
            "",
            "First",
            HASH,
            "",
            "",
            "Second",
            "# Another",
            "depends_on:PSA_WANT_ALG_SHA_256",
            HASH);

    ends(run, 0, "2 passed, 0 failed, 0 skipped");
    assertThat(run.out()).contains("own.data: 2 passed");
  }

  @Test
  void aTamperedAnswerFailsWithItsNameAndPlace() throws Exception {
    Run run = suite("Good", HASH, "", "Bad", HASH.replace("15ad", "15ae"));

    ends(run, 1, "1 passed, 1 failed, 0 skipped");
    assertThat(run.out())
        .contains("FAIL", "own.data: Bad (line 4)", "from byte 31, expected ae, got ad")
        .doesNotContain("Good");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "hash_setup:PSA_ALG_SHA_256:PSA_ERROR_NOT_SUPPORTED",
        "hash_setup:PSA_ALG_GCM:PSA_SUCCESS",
        "hash_setup:PSA_ALG_GCM:PSA_ERROR_BAD_STATE",
        "hash_compute_fail:PSA_ALG_SHA_256:\"\":32:PSA_ERROR_BUFFER_TOO_SMALL",
        "hash_compute_fail:PSA_ALG_SHA_256:\"\":31:PSA_SUCCESS",
        "cipher_algorithm:PSA_ALG_CBC_PKCS7:ALG_IS_STREAM_CIPHER",
        "get_at:1:\"0102\":1:1:PSA_ERROR_INVALID_ARGUMENT",
        "generate_key:PSA_KEY_TYPE_AES:128:0:0:PSA_ERROR_NOT_SUPPORTED:0"
      })
  void aWrongStatusOrFlagFails(String call) throws Exception {
    ends(suite("Case", call), 1, FAILED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "no_such_function:1|unknown test function no_such_function",
        "hash_setup:PSA_ALG_NO_SUCH:PSA_SUCCESS|unknown name PSA_ALG_NO_SUCH",
        "hash_setup:PSA_ALG_NO_SUCH(1):PSA_SUCCESS|unknown macro",
        "hash_setup:PSA_ALG_SHA_256|more arguments",
        "hash_setup:PSA_ALG_SHA_256:0:0|fewer arguments",
        "hash_setup:(1:0|an integer expression",
        "hash_finish:PSA_ALG_SHA_256:1:2|a quoted argument"
      })
  void aCallThatMakesNoSenseFailsAndSaysWhy(String call, String reason) throws Exception {
    Run run = suite("Case", call);

    ends(run, 1, FAILED);
    assertThat(run.out()).contains(reason);
  }

  @Test
  void anUnknownFunctionFailsEvenWhereItsConditionDoesNotHold() throws Exception {
    ends(suite("Case", "depends_on:PSA_CRYPTO_DRIVER_TEST", "no_such_function"), 1, FAILED);
  }

  @ParameterizedTest
  @CsvSource({
    "PSA_CRYPTO_DRIVER_TEST,MBED_DRIVER",
    "!PSA_WANT_ALG_SHA_256,OTHER_BUILD",
    "PSA_WANT_ECC_SECP_R1_192,UNSUPPORTED",
    "PSA_VENDOR_ECC_MAX_CURVE_BITS > 521,OTHER_BUILD"
  })
  void aConditionThatDoesNotHoldSkipsUnderARule(String condition, String rule) throws Exception {
    Run run = suite("Runs", HASH, "", "Does not", "depends_on:PSA_WANT_ALG_GCM:" + condition, HASH);

    ends(run, 0, "1 passed, 0 failed, 1 skipped");
    assertThat(run.out()).contains("1 " + rule + ": ");
  }

  @Test
  void anAcceptedDifferenceIsCountedAndListedOnRequest() throws Exception {
    ends(
        suite("Short", "hash_compute_fail:PSA_ALG_SHA_256:\"\":31:PSA_ERROR_BUFFER_TOO_SMALL"),
        0,
        PASSED);

    assertThat(Run.of("--verbose", directory.toString()).out())
        .contains("DIFF NO_BUFFERS", "Short (line 1)", "1 NO_BUFFERS: ");
  }

  @Test
  void casesWithTheSameKeyIdAndUidDoNotMeet() throws Exception {
    String key = "Key\ncreate_existent:PSA_KEY_LIFETIME_PERSISTENT:1:7:KEEP_OPEN\n";
    String object = "Object\nget_at:7:\"0102\":1:1:PSA_SUCCESS\n";

    ends(suite(key, key, object, "Absent\nnonexistent:7:0"), 0, "4 passed, 0 failed, 0 skipped");
  }

  @Test
  void aKnownAnswerPassesUntilItIsTamperedWith() throws Exception {
    String name = "known-answers/hash/acvp-own.json";
    String json =
        "{'algorithm':'SHA2-256','testGroups':[{'tests':[{'tcId':9,'msg':'616263','len':24,'md':'%s'}]}]}"
            .replace('\'', '"');

    ends(run(name, json.replace("%s", ABC)), 0, PASSED);
    ends(Run.of(directory.resolve("known-answers/hash").toString()), 0, PASSED);
    ends(run(name, json.replace("%s", ABC.replace("ba78", "ba79"))), 1, FAILED);
    ends(run(name, json.replace("%s", ABC).replace("SHA2-256", "Whirlpool")), 1, FAILED);
  }

  @ParameterizedTest
  @CsvSource({
    "PSA_ALG_GCM,0x05500200,0",
    "PSA_ERROR_BAD_STATE,-137,0",
    "PSA_ALG_GCM,0x05500201,1",
    "PSA_ALG_NO_SUCH,1,1"
  })
  void aConstantPassesOnlyWithTheValueOfTheApi(String name, String value, int exit)
      throws Exception {
    ends(
        run("constants.tsv", "name\tvalue\tsource\n" + name + "\t" + value + "\town\n"),
        exit,
        exit == 0 ? PASSED : FAILED);
  }

  @ParameterizedTest
  @CsvSource({
    "known-answers/acvp-cut.json,{",
    "known-answers/new-format.json,[]",
    "pake/ecjpake-p256.json,{}",
    "psa-crypto/empty.data,''",
    "psa-crypto/no-call.data,Description"
  })
  void aFileThatCannotBeUnderstoodFails(String name, String content) throws Exception {
    ends(run(name, content), 1, FAILED);
  }

  @ParameterizedTest
  @CsvSource({
    "true, nonce, 1",
    "false, nonce, 1",
    "false, 'nonce,instance-id,implementation-id,client-id,lifecycle,software-components,profile',"
        + " 0"
  })
  void anEmptyClaimSetPassesOnlyWithItsTrueVerdict(boolean valid, String bad, int exit)
      throws Exception {
    write("attestation/keys.json", "{}");
    write("README.md", "Not data.");
    String sets =
        """
        [{"id": "empty", "encodings": [{"profile": "", "valid": %s, "bad_claims": [%s], "cbor": "a0"}]}]
        """
            .formatted(valid, bad);

    ends(run("attestation/claim-sets.json", sets), exit, exit == 0 ? PASSED : FAILED);
  }

  @Test
  void aDirectoryInWhichNothingRunsIsNoSuccess() throws Exception {
    ends(Run.of(directory.toString()), 1, "0 passed, 0 failed, 0 skipped");
    ends(suite("Case", "static_checks"), 1, "0 passed, 0 failed, 1 skipped");
  }

  @Test
  void wrongUsageExitsWithTwo() throws Exception {
    String here = directory.toString();
    for (Run run :
        List.of(
            Run.of(),
            Run.of(""),
            Run.of(here, here),
            Run.of("--fast"),
            Run.of(here + "/missing"))) {
      assertThat(run.exit()).isEqualTo(2);
      assertThat(run.err()).contains("Usage: conformance/run");
      assertThat(run.out()).isEmpty();
    }
  }
}
