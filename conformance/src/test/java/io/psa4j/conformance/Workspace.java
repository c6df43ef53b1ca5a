package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import io.psa4j.Settings;
import io.psa4j.provider.PsaProvider;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;

/**
 * A user's temporary folder, with its own home, store and anchor, and the real programs started in
 * it. Command lines are split at spaces.
 *
 * <p>A method that returns a {@link Child} starts a process, at about a second of CPU time. Where
 * the process is not the point, use one that returns a result, from a {@link SharedJvm}.
 */
final class Workspace implements AutoCloseable {
  static final String PASSWORD = "correct-horse";
  static final String ADD_KEY = "-genseckey -keyalg AES -keysize 128 -keypass unused -alias ";
  static final Path DIST = Path.of(System.getProperty("conformance.dist")).normalize();
  static final Path JAR = DIST.resolve("lib/psa4j.jar");
  static final Path ALL_JAR = DIST.resolve("psa4j-all.jar");
  static final String CLASS_PATH =
      JAR + File.pathSeparator + System.getProperty("conformance.programs");

  private static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));
  private static final List<String> JVM_OPTIONS =
      List.of(
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "-Duser.language=en",
          "--enable-native-access=ALL-UNNAMED");
  private static final List<String> PROVIDER_OPTIONS =
      List.of("-providerpath", JAR.toString(), "-providerclass", PsaProvider.class.getName());
  private static final Pattern FILE_OPTION =
      Pattern.compile("--?((src|dest)?keystore|(in|out)?file|out)|placeholder|backup");
  private static final Deque<SharedJvm> IDLE_JVMS = new ConcurrentLinkedDeque<>();

  /** The variables of every later child. Nothing else is inherited but the PATH. */
  final Map<String, String> environment = new HashMap<>();

  private final Path folder;
  private final Path logs;
  private final List<Child> children = new ArrayList<>();

  Workspace(Path temporary) throws IOException {
    folder = Files.createDirectories(temporary.resolve("my keys"));
    logs = Files.createDirectories(temporary.resolve("logs"));
    environment.put("PATH", System.getenv("PATH"));
    environment.put("LC_ALL", "C.UTF-8");
    environment.put("JAVA_HOME", JAVA_HOME.toString());
    environment.put("JAVA_OPTS", String.join(" ", JVM_OPTIONS));
    environment.put("HOME", Files.createDirectories(path("home")).toString());
    environment.put("PSA_STORE", path("store").toString());
    environment.put("PSA_ANCHOR", path("anchor").toString());
  }

  Path path(String name) {
    return folder.resolve(name);
  }

  /** Starts keytool on the store, with the password given. */
  Child keytool(StoreType type, String line) throws IOException {
    return keytool(line + type.options() + " -storepass " + PASSWORD);
  }

  /** Starts keytool with the provider loaded as the manual says. */
  Child keytool(String line) throws IOException {
    return tool("keytool", PROVIDER_OPTIONS, line);
  }

  /** Runs keytool on the store, with the password given. */
  Child.Result sharedKeytool(StoreType type, String line, String input) throws IOException {
    return sharedKeytool(line + type.options() + " -storepass " + PASSWORD, input);
  }

  Child.Result sharedKeytool(String line, String input) throws IOException {
    return shared("keytool", concat(PROVIDER_OPTIONS, withFullPaths(line)), input);
  }

  Child.Result sharedPsa(String line, String input) throws IOException {
    return shared("psa", withFullPaths(line), input);
  }

  /** Runs a program in a JVM that has another working directory. */
  Child.Result shared(String program, List<String> arguments, String input) throws IOException {
    Path streams = Files.createTempDirectory(logs, "shared");
    Files.writeString(streams.resolve("in"), input);
    SharedJvm jvm =
        Objects.requireNonNullElseGet(IDLE_JVMS.poll(), () -> new SharedJvm(DIST.getParent()));
    int exit = jvm.run(concat(List.of(program), arguments), environment, streams);
    IDLE_JVMS.push(jvm);
    return new Child.Result(exit, SharedJvm.output(streams));
  }

  private List<String> withFullPaths(String line) {
    List<String> words = new ArrayList<>(split(line));
    for (int i = 1; i < words.size(); i++) {
      if (FILE_OPTION.matcher(words.get(i - 1)).matches() && !words.get(i).equals("NONE")) {
        words.set(i, path(words.get(i)).toString());
      }
    }
    return words;
  }

  private static List<String> split(String line) {
    return Stream.of(line.split(" ")).filter(word -> !word.isEmpty()).toList();
  }

  private static List<String> concat(List<String> first, List<String> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  static Path jdkTool(String name) {
    return JAVA_HOME.resolve("bin").resolve(name);
  }

  /** Has keytool add an AES key. */
  Child addKey(StoreType type, String alias) throws IOException {
    return keytool(type, ADD_KEY + alias);
  }

  /** Has keytool add a key pair. */
  Child.Result addKeyPair(StoreType type, String alias, String algorithm) throws IOException {
    return sharedKeytool(type, generating(alias, algorithm) + " -keypass unused", "");
  }

  static String generating(String alias, String algorithm) {
    String size = algorithm.equals("RSA") ? " -keysize 2048" : "";
    return "-genkeypair -alias %s -dname CN=%s -keyalg %s%s"
        .formatted(alias, alias, algorithm, size);
  }

  Child tool(String name, List<String> first, String line) throws IOException {
    List<String> command = new ArrayList<>(List.of(jdkTool(name).toString()));
    jvmOptions().forEach(option -> command.add("-J" + option));
    command.addAll(first);
    return start(command, line);
  }

  /** Starts a program of these tests, with only {@code psa4j.jar} beside it on the class path. */
  Child java(List<String> options, Class<?> program, Object... arguments) throws IOException {
    return java(options, CLASS_PATH, program, arguments);
  }

  Child java(List<String> options, String classPath, Class<?> program, Object... arguments)
      throws IOException {
    List<String> command = new ArrayList<>(List.of(jdkTool("java").toString()));
    command.addAll(jvmOptions());
    command.addAll(options);
    command.addAll(List.of("-cp", classPath, program.getName()));
    Stream.of(arguments).forEach(argument -> command.add(argument.toString()));
    return start(command, "");
  }

  Child psa(String line) throws IOException {
    return start(List.of(DIST.resolve("bin/psa").toString()), line);
  }

  Child psaKeytool(String line) throws IOException {
    List<String> command = new ArrayList<>(List.of(DIST.resolve("bin/psa").toString(), "keytool"));
    jvmOptions().forEach(option -> command.add("-J" + option));
    return start(command, line);
  }

  private List<String> jvmOptions() {
    return Stream.concat(JVM_OPTIONS.stream(), Stream.of("-Duser.home=" + path("home"))).toList();
  }

  synchronized Child start(List<String> command, String line) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(concat(command, split(line)));
    builder.directory(folder.toFile()).environment().clear();
    builder.environment().putAll(environment);
    Child child = new Child(builder, logs.resolve(children.size() + ".log"));
    children.add(child);
    return child;
  }

  /** Returns a program's file. Skips the test where it is not installed, but never in CI. */
  static Path require(String program) {
    for (String directory : System.getenv("PATH").split(File.pathSeparator, -1)) {
      if (Files.isExecutable(Path.of(directory, program))) {
        return Path.of(directory, program).toAbsolutePath();
      }
    }
    assertThat(System.getenv("CI")).as("CI must have %s", program).isNull();
    System.err.println("Skipping a test: " + program + " is not installed.");
    return abort(program + " is not installed");
  }

  /** Opens the store in this JVM, without registering the provider. */
  KeyStore open(StoreType type) throws IOException, GeneralSecurityException {
    return open(type, PASSWORD);
  }

  KeyStore open(StoreType type, String password) throws IOException, GeneralSecurityException {
    Settings settings =
        Settings.of(
            Map.of("psa.store", path("store").toString(), "psa.anchor", path("anchor").toString()));
    KeyStore keys = KeyStore.getInstance(type.jcaName, new PsaProvider(settings));
    Path file = path(type.keystore);
    try (InputStream in = Files.exists(file) ? Files.newInputStream(file) : null) {
      keys.load(in, password.toCharArray());
    }
    return keys;
  }

  /** Saves as keytool does: the file is opened only once the KeyStore has given its bytes. */
  void save(StoreType type, KeyStore keys) throws IOException, GeneralSecurityException {
    if (type == StoreType.FILE) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      keys.store(bytes, PASSWORD.toCharArray());
      Files.write(path(type.keystore), bytes.toByteArray());
    }
  }

  /** Adds an AES key from this JVM. */
  void addKeyHere(StoreType type, String alias) throws IOException, GeneralSecurityException {
    KeyStore keys = open(type);
    keys.setKeyEntry(alias, new SecretKeySpec(new byte[16], "AES"), null, null);
    save(type, keys);
  }

  List<String> aliases(StoreType type) throws IOException, GeneralSecurityException {
    return Collections.list(open(type).aliases());
  }

  List<Path> files() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  /** Returns the contents of every file but the empty locks. */
  Map<Path, String> snapshot() throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    for (Path file : files()) {
      if (!file.toString().endsWith(".lock")) {
        contents.put(file, HexFormat.of().formatHex(Files.readAllBytes(file)));
      }
    }
    return contents;
  }

  @Override
  public synchronized void close() {
    children.stream().filter(Child::isAlive).forEach(Child::kill);
  }
}
