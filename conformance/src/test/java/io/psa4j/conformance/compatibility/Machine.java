package io.psa4j.conformance.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.apps.Identities;
import io.psa4j.conformance.platform.Postgres;
import io.psa4j.conformance.platform.SoftHsm;
import io.psa4j.conformance.platform.Swtpm;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.KeyStore.PrivateKeyEntry;
import java.security.SecureRandom;
import java.security.cert.Certificate;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A temporary folder with one store, on which both builds run as child processes. */
final class Machine implements AutoCloseable {
  static final String PASSWORD = SoftHsm.PIN;
  static final String NEW_PASSWORD = "battery-staple";

  private static final String JAVA_HOME = System.getProperty("java.home");
  private static final List<String> ENTRIES =
      List.of("rsa", "ec", "ed25519", "trusted", "aes", "hmac", "phrase");
  private static final List<String> OBJECTS =
      List.of(
          "lifecycle",
          "key 42",
          "its 1",
          "its 2",
          "its 3",
          "other client's its 1",
          "ps 1",
          "ps 2",
          "ps 3",
          "ps 4");
  private static final Map<String, PrivateKeyEntry> PAIRS =
      Map.of(
          "rsa", Identities.selfSigned("rsa", "RSA"),
          "ec", Identities.selfSigned("ec", "EC"),
          "ed25519", Identities.selfSigned("ed25519", "Ed25519"));

  /** The store's bytes at one time, without its anchor. */
  interface Copy {
    void putBack() throws IOException, SQLException;
  }

  /** The variables of every later child. Nothing else is inherited. */
  final Map<String, String> environment = new HashMap<>();

  private final Path folder;
  private final List<Process> children = new ArrayList<>();
  private Layout layout;
  private Swtpm tpm;
  private int copies;

  /** Makes a machine with no settings, whose home is the folder. */
  Machine(Path folder) {
    this.folder = folder;
    environment.put("PATH", System.getenv("PATH"));
    environment.put("LC_ALL", "C.UTF-8");
    environment.put("HOME", folder.toString());
    environment.put("JAVA_HOME", JAVA_HOME);
  }

  /** Has the release make and fill a store, and returns its description of the contents. */
  Map<String, String> fill(Layout layout) throws Exception {
    use(layout);
    try (Running released = start(Build.RELEASED)) {
      released.ask("fill", keyPairs().toString());
      Map<String, String> contents = released.ask("describe");
      assertThat(contents)
          .containsOnlyKeys(
              isLive() ? Stream.concat(ENTRIES.stream(), OBJECTS.stream()).toList() : ENTRIES);
      return contents;
    }
  }

  private void use(Layout layout) throws Exception {
    this.layout = layout;
    if (layout.root == Layout.Root.TPM || layout.anchor == Layout.Place.TPM) {
      tpm = new Swtpm(folder);
    }
    Files.createDirectory(path("store"));
    environment.put("PSA_PASSWORD", PASSWORD);
    environment.put("PSA_BACKUP_PASSWORD", "backup-password");
    environment.put("PSA_STORE", place(layout.medium, "store"));
    environment.put("PSA_ANCHOR", place(layout.anchor, "anchor"));
    environment.put(
        "PSA_ROOT_KEY",
        switch (layout.root) {
          case PASSWORD -> "password";
          case KEY_FILE -> {
            byte[] key = new byte[32];
            new SecureRandom().nextBytes(key);
            yield "file:" + Files.writeString(path("root.key"), HexFormat.of().formatHex(key));
          }
          case TOKEN -> {
            SoftHsm softHsm = new SoftHsm(folder);
            environment.putAll(softHsm.variables());
            yield "pkcs11:" + softHsm.newToken();
          }
          case TPM -> "tpm:" + tpm.tcti();
        });
  }

  private String place(Layout.Place place, String name) throws Exception {
    return switch (place) {
      case DIRECTORY -> path(name).toString();
      case DATABASE -> Postgres.shared().url(Postgres.shared().newDatabase());
      case TPM -> "tpm:" + tpm.tcti();
    };
  }

  /** Writes a PKCS12 file in which the key "ec" has a chain of two. */
  private Path keyPairs() throws Exception {
    char[] password = StoreProgram.SOURCE_PASSWORD.toCharArray();
    KeyStore pairs = Identities.trusting();
    for (Map.Entry<String, PrivateKeyEntry> pair : PAIRS.entrySet()) {
      Certificate[] chain =
          pair.getKey().equals("ec")
              ? Identities.issue(pair.getValue(), PAIRS.get("rsa"))
              : pair.getValue().getCertificateChain();
      pairs.setKeyEntry(pair.getKey(), pair.getValue().getPrivateKey(), password, chain);
    }
    try (OutputStream out = Files.newOutputStream(path("pairs.p12"))) {
      pairs.store(out, password);
    }
    return path("pairs.p12");
  }

  Path path(String name) {
    return folder.resolve(name);
  }

  boolean isLive() {
    return layout != Layout.FILE;
  }

  /** Returns the file of the type PSA, or the live store's log. */
  Path file() {
    return path("store").resolve(isLive() ? "store.log" : "keys.psa");
  }

  Running start(Build build) throws IOException {
    return start(build, isLive() ? "NONE" : file().toString());
  }

  Running start(Build build, String keystore) throws IOException {
    String classPath = build.file("lib/psa4j.jar") + File.pathSeparator + Build.program();
    Path errors = Files.createTempFile(folder, "errors", ".txt");
    ProcessBuilder java = java("-cp", classPath, StoreProgram.class.getName(), keystore);
    return new Running(build, launch(java.redirectError(errors.toFile())), errors);
  }

  /** Returns what a new process of a build finds in the store. */
  Map<String, String> contents(Build build) throws IOException {
    try (Running program = start(build)) {
      return program.ask("describe");
    }
  }

  /** Returns why a new process of a build does not open the store, or null if it does. */
  String refusal(Build build) throws IOException {
    try (Running program = start(build)) {
      return program.refusal("describe");
    }
  }

  /** Has a program put the store under {@link #NEW_PASSWORD}, whatever its root key was. */
  void changeRoot(Running program) throws IOException {
    if (layout.root == Layout.Root.PASSWORD) {
      program.ask("password", NEW_PASSWORD);
    } else {
      program.ask("rekey", "password", NEW_PASSWORD);
    }
    environment.put("PSA_ROOT_KEY", "password");
    environment.put("PSA_PASSWORD", NEW_PASSWORD);
  }

  /** Runs a {@code psa} command, split at spaces, and returns its output once it has succeeded. */
  String psa(Build build, String line) throws IOException {
    return psa(build, line, 0);
  }

  String psa(Build build, String line, int exit) throws IOException {
    return psa(build, line, exit, "");
  }

  String psa(Build build, String line, int exit, String typed) throws IOException {
    ProcessBuilder java = java("-jar", build.file("lib/psa4j.jar").toString());
    java.command().addAll(List.of(line.split(" ")));
    Process process = launch(java.redirectErrorStream(true));
    process.getOutputStream().write(typed.getBytes(UTF_8));
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.onExit().join().exitValue())
        .as("%s psa %s: %s", build, line, output)
        .isEqualTo(exit);
    return output;
  }

  /** Returns what a command needs after it to work on this store. */
  String target() {
    return isLive() ? "" : " --keystore " + folder.relativize(file());
  }

  private ProcessBuilder java(String... arguments) {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(JAVA_HOME, "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "--enable-native-access=ALL-UNNAMED",
            "-Duser.home=" + folder);
    builder.command().addAll(List.of(arguments));
    builder.directory(folder.toFile()).environment().clear();
    builder.environment().putAll(environment);
    return builder;
  }

  private Process launch(ProcessBuilder builder) throws IOException {
    Process process = builder.start();
    children.add(process);
    // Only to end a run that hangs.
    CompletableFuture.delayedExecutor(5, TimeUnit.MINUTES).execute(process::destroyForcibly);
    return process;
  }

  boolean isInADatabase() {
    return layout.medium == Layout.Place.DATABASE;
  }

  /** Runs statements in the store's database. */
  List<Object> sql(String statements) throws SQLException {
    return Postgres.run(environment.get("PSA_STORE"), statements);
  }

  Copy copy() throws IOException, SQLException {
    if (isInADatabase()) {
      String name = "copy" + copies++;
      for (String table : List.of("log", "piece")) {
        sql("CREATE TABLE %s_%s AS TABLE psa4j_%s".formatted(name, table, table));
      }
      return () -> {
        for (String table : List.of("log", "piece")) {
          sql("DELETE FROM psa4j_" + table);
          sql("INSERT INTO psa4j_%s TABLE %s_%s".formatted(table, name, table));
        }
      };
    }
    Map<Path, String> files = files("store");
    return () -> {
      for (Path file : files("store").keySet()) {
        Files.delete(file);
      }
      for (Map.Entry<Path, String> file : files.entrySet()) {
        Files.write(file.getKey(), HexFormat.of().parseHex(file.getValue()));
      }
    };
  }

  /** Returns the bytes of every file in a folder but the empty locks, in hexadecimal. */
  Map<Path, String> files(String name) throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> all = Files.walk(path(name))) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        if (!file.toString().endsWith(".lock")) {
          contents.put(file, HexFormat.of().formatHex(Files.readAllBytes(file)));
        }
      }
    }
    return contents;
  }

  /** Returns a number that changes when the live store's log is compacted. */
  long edition() throws IOException, SQLException {
    // After the preamble comes the generation of the log's first commit.
    return isInADatabase()
        ? (Long) sql("SELECT edition FROM psa4j_log WHERE name = 'store'").get(0)
        : ByteBuffer.wrap(Files.readAllBytes(file())).getLong(32);
  }

  @Override
  public void close() {
    children.forEach(child -> child.destroyForcibly().onExit().join());
    if (tpm != null) {
      tpm.close();
    }
  }
}
