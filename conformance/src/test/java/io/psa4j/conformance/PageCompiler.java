package io.psa4j.conformance;

import static java.util.stream.Collectors.joining;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** Compiles the {@code java} blocks of pages, all in one run. */
final class PageCompiler {
  private static final String IMPORTS =
      Stream.of(
              """
              io.psa4j.* io.psa4j.admin.* io.psa4j.attestation.* io.psa4j.crypto.* io.psa4j.engine.* io.psa4j.its.*
              io.psa4j.keys.* io.psa4j.provider.* io.psa4j.provider.spec.* io.psa4j.ps.*
              io.psa4j.spi.* java.io.* java.net.* java.nio.file.* java.security.*
              java.security.cert.* java.security.cert.Certificate java.security.spec.* java.util.*
              javax.crypto.* javax.crypto.spec.* javax.net.ssl.*
              """
                  .strip()
                  .split("\\s+"))
          .map(name -> "import " + name + "; ")
          .collect(joining());
  private static final Pattern IMPORT = Pattern.compile("\\bimport (static )?[\\w.*]+;");
  private static final Pattern WHOLE_FILE =
      Pattern.compile("(?m)^(public |final )*(class|interface|record|enum) ");

  private PageCompiler() {}

  /** Returns the compiler's errors and warnings, each with its page and line. */
  static List<String> complaints(List<Page> pages) throws IOException {
    List<Source> sources = new ArrayList<>();
    for (Page page : pages) {
      for (Page.Block block : page.blocks("java")) {
        sources.add(new Source(page, wrap(block, sources.size())));
      }
    }
    DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
    List<String> options =
        List.of(
            "-proc:none",
            "-Xlint:deprecation,unchecked",
            "-cp",
            System.getProperty("java.class.path"));
    ((JavacTask)
            ToolProvider.getSystemJavaCompiler().getTask(null, null, found, options, null, sources))
        .analyze();
    return found.getDiagnostics().stream()
        .map(d -> d.getSource() + ":" + d.getLineNumber() + ": " + d.getMessage(Locale.ROOT))
        .toList();
  }

  /** Returns a whole file, in which the block's code is on the same lines as on the page. */
  private static String wrap(Page.Block block, int number) {
    String given = block.note("given").replace('\n', ' ');
    String imports =
        IMPORT.matcher(given + block.code()).results().map(i -> i.group()).collect(joining());
    String head = "package block" + number + "; " + IMPORTS + imports;
    String members = IMPORT.matcher(given).replaceAll("");
    String code = "\n".repeat(block.line() - 1) + IMPORT.matcher(block.code()).replaceAll("");
    return WHOLE_FILE.matcher(code).find()
        ? head + members + code
        : head
            + " class Common { char[] password; } abstract class Block extends Common { "
            + members
            + " void run() throws Exception {"
            + code
            + "}}";
  }

  private static final class Source extends SimpleJavaFileObject {
    private final Page page;
    private final String code;

    Source(Page page, String code) {
      super(URI.create("page:/" + page + "/" + Integer.toHexString(code.hashCode())), Kind.SOURCE);
      this.page = page;
      this.code = code;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
      return code;
    }

    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
      return !simpleName.endsWith("-info");
    }

    @Override
    public String toString() {
      return page.toString();
    }
  }
}
