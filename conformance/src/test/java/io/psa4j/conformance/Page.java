package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A page of the manual. {@code docs/testing.md} describes the notes before its blocks. */
record Page(Path file, String text) {
  private static final Pattern NOTES =
      Pattern.compile("<!--\\s*([a-z ]+):(.*?)-->", Pattern.DOTALL);
  private static final Pattern BLOCK =
      Pattern.compile(
          "(?<notes>(?:^ *(?><!--.*?-->)\\s*?\n)*)"
              + "^(?<indent> *)```(?<language>\\w*)\n(?<code>.*?)^ *```$",
          Pattern.DOTALL | Pattern.MULTILINE);
  private static final Map<String, Set<String>> KNOWN_NOTES =
      Map.of("java", Set.of("given"), "sh", Set.of("setup", "typed", "not run"));

  /** A fenced block, whose code starts on the given line of the page. */
  record Block(String language, int line, String code, Map<String, String> notes) {
    String note(String name) {
      return notes.getOrDefault(name, "");
    }
  }

  static Page read(Path file) throws IOException {
    return new Page(file, Files.readString(file));
  }

  List<Block> blocks(String language) {
    List<Block> blocks = new ArrayList<>();
    for (Matcher found = BLOCK.matcher(text); found.find(); ) {
      Map<String, String> notes = new HashMap<>();
      NOTES
          .matcher(found.group("notes"))
          .results()
          .forEach(n -> notes.put(n.group(1), n.group(2).strip()));
      int line = (int) text.substring(0, found.start("code")).lines().count() + 1;
      Block block =
          new Block(
              found.group("language"),
              line,
              found.group("code").indent(-found.group("indent").length()),
              notes);
      String place = this + ":" + line;
      assertThat(block.language())
          .as("%s: commands go in an sh block", place)
          .isNotIn("bash", "shell", "console", "zsh");
      assertThat(notes.keySet())
          .as(place)
          .isSubsetOf(KNOWN_NOTES.getOrDefault(block.language(), Set.of()));
      assertThat(notes.values()).as("%s: the text of each note", place).doesNotContain("");
      blocks.add(block);
    }
    assertThat(prose())
        .as("%s has a fence that is not closed, or not plain", this)
        .doesNotContainPattern("(?m)^[ >]*(```|~~~)");
    return blocks.stream().filter(block -> block.language().equals(language)).toList();
  }

  /** Returns the links that lead to no file or heading. Those to other sites are not followed. */
  List<String> brokenLinks() throws IOException {
    List<String> broken = new ArrayList<>();
    Matcher link =
        Pattern.compile("(?m)(?:]\\(|^\\[[^]]+]: +)(?![a-z]+:)([^)#\\s]*)(?:#([^)\\s]*))?")
            .matcher(prose().replaceAll("`[^`\n]*`", ""));
    while (link.find()) {
      Path target = link.group(1).isEmpty() ? file : file.resolveSibling(link.group(1));
      if (!Files.exists(target)
          || (link.group(2) != null && !read(target).anchors().contains(link.group(2)))) {
        broken.add(link.group(1) + (link.group(2) == null ? "" : "#" + link.group(2)));
      }
    }
    return broken;
  }

  /** Returns the names that GitHub gives to the headings. */
  private Set<String> anchors() {
    Set<String> anchors = new HashSet<>();
    for (Matcher heading = Pattern.compile("(?m)^#+ (.*)").matcher(prose()); heading.find(); ) {
      String name =
          heading
              .group(1)
              .toLowerCase(Locale.ROOT)
              .replaceAll("(?U)[^\\w -]", "")
              .replace(' ', '-');
      String unique = name;
      for (int repeat = 1; !anchors.add(unique); repeat++) {
        unique = name + "-" + repeat;
      }
    }
    return anchors;
  }

  private String prose() {
    return BLOCK.matcher(text).replaceAll("");
  }

  @Override
  public String toString() {
    return file.getFileName().toString();
  }
}
