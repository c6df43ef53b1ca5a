package io.psa4j.cli;

import io.psa4j.Settings;
import io.psa4j.cli.common.Input;
import io.psa4j.cli.common.Terminal;
import io.psa4j.internal.disk.Disk;
import io.psa4j.internal.jca.keystore.FileKeyStore;
import io.psa4j.internal.jca.keystore.LiveKeyStore;
import io.psa4j.internal.jca.keystore.StoreConnector;
import io.psa4j.internal.jca.keystore.Stores;
import io.psa4j.internal.wiring.Host;
import io.psa4j.provider.PsaProvider;
import io.psa4j.testing.SimulatedDisk;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.KeyStoreSpi;
import java.security.Provider;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;

/**
 * A machine on a simulated disk, where each command and each KeyStore is a process of its own. Only
 * the disk, the clock and the password hash are not the real ones.
 */
public final class Computer {
  public static final Path HOME = SimulatedDisk.ROOT.resolve("simulated/home");
  static final Path STORE = SimulatedDisk.ROOT.resolve("simulated/store");
  public static final Path ANCHOR = SimulatedDisk.ROOT.resolve("simulated/anchor");

  private static final Provider PSA = new PsaProvider();

  public final SimulatedDisk disk;
  public Instant now = Instant.parse("2030-01-01T00:00:00Z");

  private final Setup setup;
  private final Host host;

  /** The settings that the machines of a test share, and the real file that has them. */
  public record Setup(Path file, Settings settings) {
    public static Setup in(Path folder, String... more) throws IOException {
      Path file = Files.createTempFile(folder, "psa", ".properties");
      Stream<String> places =
          Stream.of("psa.store=" + STORE, "psa.anchor=" + ANCHOR)
              .map(line -> line.replace('\\', '/'));
      Files.write(file, Stream.concat(places, Stream.of(more)).toList());
      return new Setup(file, Settings.load(file));
    }
  }

  public Computer(Setup setup) {
    this(setup, new SimulatedDisk());
    disk.put(HOME.resolve("notes"), new byte[1]);
  }

  private Computer(Setup setup, SimulatedDisk disk) {
    this.setup = setup;
    this.disk = disk;
    this.host = new Host(disk, this::tick, Machine.HOST.passwordHash());
  }

  private Instant tick() {
    now = now.plusMillis(1);
    return now;
  }

  /** Returns a twin whose disk is in good order. */
  public Computer copy() {
    Computer twin = new Computer(setup, disk.copy());
    twin.now = now;
    return twin;
  }

  public Computer blank() {
    return new Computer(setup);
  }

  /** Runs a command with a password in the environment, and some lines to read. */
  public Outcome psa(String password, String input, Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    PrintWriter prompts = new PrintWriter(err);
    Input answers = new Input.OfStream(new BufferedReader(new StringReader(input)), prompts);
    int exit =
        Main.run(
            new Terminal(
                new PrintWriter(out),
                prompts,
                answers,
                Map.of("PSA_PASSWORD", password),
                host::bind),
            Stream.concat(Stream.of(arguments), Stream.of("--settings", setup.file()))
                .map(Object::toString)
                .toArray(String[]::new));
    return new Outcome(exit, out.toString(), err.toString());
  }

  KeyStore live(String password) throws IOException, GeneralSecurityException {
    return load(new LiveKeyStore(stores(), new StoreConnector(stores())), null, password);
  }

  private Stores stores() {
    return new Stores(() -> host.bind(setup.settings()), host);
  }

  /** Loads a file, or starts one if there is none. */
  public KeyStore load(Path file, String password) throws IOException, GeneralSecurityException {
    return load(new FileKeyStore(stores()), has(file) ? disk.bytes(file) : null, password);
  }

  private static KeyStore load(KeyStoreSpi engine, byte[] bytes, String password)
      throws IOException, GeneralSecurityException {
    KeyStore keys = new KeyStore(engine, PSA, "PSA") {};
    keys.load(
        bytes == null ? null : new ByteArrayInputStream(bytes),
        password == null ? null : password.toCharArray());
    return keys;
  }

  boolean has(Path file) throws IOException {
    return disk.exists(file);
  }

  /** Saves as the Javadoc of KeyStore does: the file is emptied first. */
  public void saveDirectly(KeyStore keys, Path file, String password)
      throws IOException, GeneralSecurityException {
    keys.store(emptied(file), password.toCharArray());
  }

  /** Saves as keytool does: into memory, so that psa4j cannot know if the file is never written. */
  public void saveLikeKeytool(KeyStore keys, Path file, String password)
      throws IOException, GeneralSecurityException {
    ByteArrayOutputStream buffer = new ByteArrayOutputStream();
    keys.store(buffer, password.toCharArray());
    buffer.writeTo(emptied(file));
  }

  private OutputStream emptied(Path file) throws IOException {
    Disk.OpenFile open = has(file) ? disk.open(file, true) : disk.create(file);
    open.truncate(0);
    return new OutputStream() {
      @Override
      public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        open.write(open.size(), bytes, offset, length);
      }
    };
  }

  /** Returns the key that a number stands for. */
  public static SecretKey key(int number) {
    return new SecretKeySpec(
        ByteBuffer.allocate(32).putInt(number).put(31, (byte) 1).array(), "HmacSHA256");
  }

  /** Returns what tells a key from the others: it cannot be exported, but it can be used. */
  public static String print(Key key) throws GeneralSecurityException {
    Mac mac =
        key instanceof SecretKeySpec
            ? Mac.getInstance("HmacSHA256", "SunJCE")
            : Mac.getInstance("HmacSHA256", PSA);
    mac.init(key);
    return HexFormat.of().formatHex(mac.doFinal(), 0, 6);
  }

  public static Set<String> prints(KeyStore keys) throws GeneralSecurityException {
    Set<String> prints = new HashSet<>();
    for (String alias : Collections.list(keys.aliases())) {
      prints.add(print(keys.getKey(alias, null)));
    }
    return prints;
  }
}
