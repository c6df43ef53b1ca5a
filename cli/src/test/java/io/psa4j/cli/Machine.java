package io.psa4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.cli.common.Input;
import io.psa4j.cli.common.Terminal;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.wiring.Host;
import io.psa4j.its.PsaStore;
import io.psa4j.provider.PsaProvider;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;

/**
 * A store and an anchor in a temporary folder, and {@code psa} run in this JVM against them. Every
 * run is checked for stack traces and passwords.
 */
public final class Machine {
  public static final String PASSWORD = "correct horse";
  public static final String OTHER_PASSWORD = "battery staple";

  /** The real machine, but for Argon2, which would be most of these tests' time. */
  static final Host HOST =
      new Host(
          Host.LOCAL.disk(),
          Host.LOCAL.clock(),
          (password, salt, memory, passes) -> JdkCrypto.hmac(salt).doFinal(password));

  public final Path store;
  public final Path anchor;
  private final Path folder;
  private final Path settingsFile;

  public Machine(Path folder, String... moreSettings) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.store = folder.resolve("store");
    this.anchor = folder.resolve("anchor");
    this.settingsFile = folder.resolve("psa.properties");
    Files.write(
        settingsFile,
        Stream.concat(Stream.of("psa.store=store", "psa.anchor=anchor"), Stream.of(moreSettings))
            .toList());
  }

  /** Runs a command with the password in the environment and nothing to read. */
  public Outcome psa(Object... arguments) {
    return answering("", arguments);
  }

  public Outcome psa(String[] step, Object... more) {
    return psa(Stream.concat(Stream.of(step), Stream.of(more)).toArray());
  }

  public Outcome follow(String[] step) {
    return answering("yes\n", Stream.of(step).toArray());
  }

  public Outcome answering(String input, Object... arguments) {
    return run(Map.of("PSA_PASSWORD", PASSWORD), input, arguments);
  }

  public Outcome run(Map<String, String> environment, String input, Object... arguments) {
    return run(
        environment,
        prompts -> new Input.OfStream(new BufferedReader(new StringReader(input)), prompts),
        arguments);
  }

  public Outcome run(
      Map<String, String> environment, Function<PrintWriter, Input> input, Object... arguments) {
    return runExactly(
        environment,
        input,
        Stream.concat(Stream.of(arguments), Stream.of("--settings", settingsFile)).toArray());
  }

  /** Runs a command line as it is. It must be one that reaches no store. */
  public static Outcome bare(Object... arguments) {
    return runExactly(
        Map.of(),
        prompts -> new Input.OfStream(new BufferedReader(new StringReader("")), prompts),
        arguments);
  }

  private static Outcome runExactly(
      Map<String, String> environment, Function<PrintWriter, Input> input, Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    PrintWriter prompts = new PrintWriter(err);
    int exit =
        Main.run(
            new Terminal(
                new PrintWriter(out), prompts, input.apply(prompts), environment, HOST::bind),
            Stream.of(arguments).map(Object::toString).toArray(String[]::new));
    assertThat(out + "\n" + err).doesNotContain(PASSWORD, OTHER_PASSWORD, "\tat ", "Exception");
    return new Outcome(exit, out.toString(), err.toString());
  }

  /** Runs a command with {@code --json}, and returns its rows. */
  public List<JsonObject> json(Object... arguments) {
    String out = psa(Stream.concat(Stream.of(arguments), Stream.of("--json")).toArray()).done();
    return JsonParser.parseString(out).getAsJsonArray().asList().stream()
        .map(row -> row.getAsJsonObject())
        .toList();
  }

  public List<String> aliases() {
    return column("alias", json("list"));
  }

  public List<String> aliases(Path file) {
    return column("alias", json("list", "--keystore", file));
  }

  public List<String> events() {
    return column("event", json("audit"));
  }

  private static List<String> column(String name, List<JsonObject> rows) {
    return rows.stream().filter(row -> row.has(name)).map(r -> r.get(name).getAsString()).toList();
  }

  public Path path(String name) {
    return folder.resolve(name);
  }

  public Path log() {
    return store.resolve("store.log");
  }

  public PsaStore open() throws IOException, PsaException {
    return PsaStore.open(HOST.bind(Settings.load(settingsFile)), PASSWORD.toCharArray());
  }

  public KeyStore live() throws IOException, GeneralSecurityException {
    KeyStore keys =
        KeyStore.getInstance("PSA-ITS", new PsaProvider(HOST.bind(Settings.load(settingsFile))));
    keys.load(null, PASSWORD.toCharArray());
    return keys;
  }

  /** Adds AES keys to the live store. */
  public void addKeys(String... aliases) throws IOException, GeneralSecurityException {
    add(live(), aliases);
  }

  /** Adds AES keys to a file, and returns it. */
  public Path saveKeys(String name, String password, String... aliases)
      throws IOException, GeneralSecurityException {
    Path file = path(name);
    KeyStore keys =
        KeyStore.getInstance("PSA", new PsaProvider(HOST.bind(Settings.load(settingsFile))));
    try (InputStream in = Files.exists(file) ? Files.newInputStream(file) : null) {
      keys.load(in, password.toCharArray());
    }
    add(keys, aliases);
    try (OutputStream out = Files.newOutputStream(file)) {
      keys.store(out, password.toCharArray());
    }
    return file;
  }

  private static void add(KeyStore keys, String... aliases) throws GeneralSecurityException {
    for (String alias : aliases) {
      keys.setKeyEntry(
          alias, new SecretKeySpec("sixteen byte key".getBytes(UTF_8), "AES"), null, null);
    }
  }

  /** Returns the contents of every file but the empty locks. */
  public Map<Path, String> snapshot() throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    for (Path file : filesUnder(folder)) {
      if (!file.toString().endsWith(".lock")) {
        contents.put(file, HexFormat.of().formatHex(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  public static List<Path> filesUnder(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  public static void deleteFilesUnder(Path directory) throws IOException {
    for (Path file : filesUnder(directory)) {
      Files.delete(file);
    }
  }

  public static void changeByte(Path file, long position) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    bytes[(int) position] ^= 1;
    Files.write(file, bytes);
  }
}
