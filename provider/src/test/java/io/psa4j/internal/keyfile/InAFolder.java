package io.psa4j.internal.keyfile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.internal.format.StandardEncodings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;

/** Reads sources that a test writes, with no store behind them. */
abstract class InAFolder {
  static final String PASSWORD = "pässwörd€";

  @TempDir Path folder;

  final Map<String, String> environment = new HashMap<>(Map.of("PSA_SOURCE_PASSWORD", PASSWORD));
  final Deque<String> answers = new ArrayDeque<>();
  final List<String> questions = new ArrayList<>();

  static byte[] openssl(String name) throws IOException {
    return Files.readAllBytes(Path.of("src/test/resources/fixtures/openssl", name));
  }

  /** Each is a text or bytes, and becomes a file that is named file0, file1 and so on. */
  Contents read(Object... contents) throws IOException, PsaException {
    List<Path> files = new ArrayList<>();
    for (Object each : contents) {
      byte[] bytes = each instanceof String text ? text.getBytes(UTF_8) : (byte[]) each;
      files.add(Files.write(folder.resolve("file" + files.size()), bytes));
    }
    Passwords.Prompt prompt =
        question -> {
          questions.add(question);
          return answers.isEmpty() ? null : answers.remove().toCharArray();
        };
    return Sources.read(files, new Passwords(environment, prompt), (step, done, total) -> {});
  }

  SourceKey onlyKey(Object... contents) throws IOException, PsaException {
    Contents read = read(contents);
    assertThat(read.keys()).hasSize(1);
    assertThat(read.trusted()).isEmpty();
    return read.keys().get(0);
  }

  void assertRefused(String words, Object... contents) {
    assertThatThrownBy(() -> read(contents))
        .isInstanceOf(PsaException.class)
        .hasMessageContaining(words)
        .hasMessageContaining(folder.resolve("file").toString())
        .hasMessageNotContaining(PASSWORD);
  }

  static void assertIs(SourceKey key, KeyPair pair) throws PsaException {
    assertThat(Chains.publicKey(key.data()))
        .isEqualTo(StandardEncodings.decodePublic(pair.getPublic().getEncoded()).bytes());
  }

  static List<String> subjects(SourceKey key) {
    return key.chain().stream().map(each -> each.getSubjectX500Principal().getName()).toList();
  }
}
