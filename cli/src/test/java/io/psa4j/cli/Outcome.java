package io.psa4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;

/** What one run of {@code psa} did. */
public record Outcome(int exit, String out, String err) {
  private static final Pattern STEP = Pattern.compile("'psa ([^']+)'");

  /** Returns the output of a command that was done. */
  public String done() {
    assertThat(exit).as("exit code of %s", this).isZero();
    return out;
  }

  public Outcome refused(String... words) {
    assertThat(exit).as("exit code of %s", this).isEqualTo(1);
    assertThat(err).contains("psa: ").contains(words);
    return this;
  }

  public Outcome wrongUsage(String... words) {
    assertThat(exit).as("exit code of %s", this).isEqualTo(2);
    assertThat(out).isEmpty();
    assertThat(err).contains(words);
    return this;
  }

  /** Returns the arguments of the first command in the message that has the given word. */
  public String[] step(String word, Object file) {
    return steps(file).stream()
        .filter(
            each ->
                String.join(" ", each)
                    .replace(file.toString(), file.toString().isEmpty() ? "" : "FILE")
                    .contains(word))
        .findFirst()
        .orElseThrow(() -> new AssertionError("No step with '" + word + "' in: " + err));
  }

  /** Returns the arguments of each command that the message advises. */
  List<String[]> steps(Object file) {
    return STEP.matcher(err)
        .results()
        .map(
            match ->
                Pattern.compile(" ")
                    .splitAsStream(match.group(1))
                    .map(argument -> argument.equals("FILE") ? file.toString() : argument)
                    .toArray(String[]::new))
        .toList();
  }

  public String[] step(String word) {
    return step(word, "");
  }
}
