package io.psa4j.conformance.apps;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Part of the manual, so that tests run what it shows. */
public record Manual(String text) {
  public static Manual page(String name) throws IOException {
    return new Manual(Files.readString(Path.of("..", "docs", name)).replace("\r\n", "\n"));
  }

  /** Returns the text from a heading to the next one. */
  public Manual section(String heading) {
    String start = "# " + heading + "\n";
    assertThat(text).contains(start);
    return new Manual(text.substring(text.indexOf(start)).split("\n##+ ", 2)[0]);
  }

  /** Returns the code spans of several words, which is how errors are quoted. */
  public List<String> quotations() {
    return Pattern.compile("`([^`\n]+)`")
        .matcher(text)
        .results()
        .map(match -> match.group(1))
        .filter(span -> span.contains(" "))
        .toList();
  }

  /** Returns the code blocks in a language, of which there must be one or more. */
  public List<String> blocks(String language) {
    List<String> blocks =
        Pattern.compile("(?s)```" + language + "\n(.*?)```")
            .matcher(text)
            .results()
            .map(match -> match.group(1))
            .toList();
    assertThat(blocks).as("%s blocks", language).isNotEmpty();
    return blocks;
  }
}
