package io.psa4j.conformance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** A TPM of a test's own: swtpm on loopback, without a resource manager. */
public final class Swtpm implements AutoCloseable {
  private static final String MEMORY = "tpm2-00.permall";

  private final Path folder;
  private Process process;
  private int port;

  public Swtpm(Path parent) throws IOException, InterruptedException {
    this(parent, null);
  }

  private Swtpm(Path parent, byte[] memory) throws IOException, InterruptedException {
    Programs.require("swtpm");
    Programs.require("tpm2_send");
    this.folder = Files.createTempDirectory(parent, "tpm");
    if (memory != null) {
      Files.write(file(MEMORY), memory);
    }
    start();
  }

  /** Starts a second TPM in the same state, as cloning a virtual machine does. */
  Swtpm copy() throws IOException, InterruptedException {
    return new Swtpm(folder.getParent(), memory());
  }

  static String tcti(int port) {
    return "swtpm:host=127.0.0.1,port=" + port;
  }

  public String tcti() {
    return tcti(port);
  }

  long pid() {
    return process.pid();
  }

  int port() {
    return port;
  }

  /** Listens on two consecutive ports, as the TCTI expects: for commands, and for control. */
  static List<ServerSocket> listen() throws IOException {
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    while (true) {
      // Below the ports that the system hands to clients.
      int first = ThreadLocalRandom.current().nextInt(15_000, 30_000);
      ServerSocket commands = null;
      try {
        commands = new ServerSocket(first, 0, loopback);
        return List.of(commands, new ServerSocket(first + 1, 0, loopback));
      } catch (BindException e) {
        if (commands != null) {
          commands.close();
        }
      }
    }
  }

  private void start() throws IOException, InterruptedException {
    Path pid = folder.resolve("pid");
    Path log = folder.resolve("log");
    for (int attempt = 0; attempt < 5; attempt++) {
      List<ServerSocket> free = listen();
      port = free.get(0).getLocalPort();
      for (ServerSocket socket : free) {
        socket.close();
      }
      Files.deleteIfExists(pid);
      String line =
          "swtpm socket --tpm2 --tpmstate dir=. --pid file=pid --flags not-need-init,startup-clear"
              + " --server type=tcp,bindaddr=127.0.0.1,port=%s".formatted(port)
              + " --ctrl type=tcp,bindaddr=127.0.0.1,port=%s".formatted(port + 1);
      process =
          Programs.prepare(folder, Map.of(), List.of(line.split(" ")))
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      // It writes the file once both ports are its own.
      while (process.isAlive() && !Files.exists(pid)) {
        Thread.sleep(2);
      }
      if (process.isAlive()) {
        return;
      }
    }
    throw new IOException("swtpm does not start: " + Files.readString(log));
  }

  /** Cuts the power and brings the TPM back, under another TCTI string. */
  void powerCycle() throws IOException, InterruptedException {
    close();
    start();
  }

  /** Runs one of tpm2-tools, as another program on the machine would. */
  Programs.Result tool(String line, byte[] input) throws IOException {
    List<String> command = new ArrayList<>(List.of(("tpm2_" + line).split(" ")));
    command.add("--tcti=" + tcti());
    return Programs.run(Programs.prepare(folder, Map.of(), command), input);
  }

  String tool(String line) throws IOException {
    return tool(line, new byte[0]).done();
  }

  /** Returns the handles of a kind, such as "nv-index", in hexadecimal. */
  List<String> handles(String kind) throws IOException {
    return tool("getcap handles-" + kind).lines().map(line -> line.substring(2)).toList();
  }

  String onlyIndex() throws IOException {
    List<String> indices = handles("nv-index");
    assertThat(indices).hasSize(1);
    return indices.get(0);
  }

  byte[] contents(String index) throws IOException {
    tool("nvread -C o -o contents " + index);
    return Files.readAllBytes(file("contents"));
  }

  /** Removes an index, and leaves its policy in the file "policy". */
  void undefine(String index) throws IOException {
    String policy = tool("nvreadpublic " + index).replaceAll("(?s).*policy: (\\w+).*", "$1");
    Files.write(file("policy"), HexFormat.of().parseHex(policy));
    tool("nvundefine " + index);
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  /** Returns all that the TPM keeps without power. */
  byte[] memory() throws IOException {
    return Files.readAllBytes(file(MEMORY));
  }

  /** Checks that nothing was left loaded and that nothing counted towards a lockout. */
  void assertUntroubled() throws IOException {
    assertThat(handles("transient")).isEmpty();
    assertThat(tool("getcap properties-variable"))
        .contains("TPM2_PT_HR_ACTIVE: 0x0\n", "TPM2_PT_LOCKOUT_COUNTER: 0x0\n");
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
