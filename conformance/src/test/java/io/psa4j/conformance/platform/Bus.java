package io.psa4j.conformance.platform;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** The wire to a test's TPM, on which the test can listen and choose when things happen. */
final class Bus implements AutoCloseable {
  static final int NV_UNDEFINE_SPACE = 0x122;
  static final int NV_DEFINE_SPACE = 0x12a;
  static final int NV_WRITE = 0x137;
  static final int NV_READ = 0x14e;
  static final int EVICT_CONTROL = 0x120;

  /** Stands in for the TPM for one command. */
  interface Detour {
    byte[] answer(byte[] command) throws Exception;
  }

  /** Something that happens just before the TPM gets a command. */
  interface Event {
    void happen() throws Exception;
  }

  private final Swtpm tpm;
  private final List<ServerSocket> listeners = Swtpm.listen();
  private final Map<Integer, Detour> detours = new ConcurrentHashMap<>();
  private final List<Integer> commands = new CopyOnWriteArrayList<>();
  private final List<String> traffic = new CopyOnWriteArrayList<>();
  private volatile Throwable failure;
  private volatile int disturbed;

  Bus(Swtpm tpm) throws IOException {
    this.tpm = tpm;
    serve(listeners.get(0), this::relay);
    serve(
        listeners.get(1),
        client -> {
          // The TCTI sets the locality, and needs only to hear that this went well.
          client.getInputStream().readNBytes(5);
          client.getOutputStream().write(new byte[4]);
        });
  }

  String tcti() {
    return Swtpm.tcti(listeners.get(0).getLocalPort());
  }

  List<Integer> commands() {
    return commands;
  }

  /** Returns every command and response so far, in hexadecimal. */
  String traffic() {
    return String.join(" ", traffic);
  }

  /** Has another program's command come before each of these. */
  void disturbEach(int code) {
    disturbed = code;
  }

  void insteadOfNext(int code, Detour detour) {
    detours.put(code, detour);
  }

  void beforeNext(int code, Event event) {
    insteadOfNext(
        code,
        command -> {
          event.happen();
          return pass(command);
        });
  }

  /** Has the TPM answer a command. */
  byte[] pass(byte[] command) throws IOException {
    try (Socket socket = new Socket(listeners.get(0).getInetAddress(), tpm.port())) {
      socket.getOutputStream().write(command);
      return message(socket);
    }
  }

  private void relay(Socket client) throws Exception {
    byte[] command = message(client);
    if (command.length > 0) {
      int code = ByteBuffer.wrap(command).getInt(6);
      if (code == disturbed) {
        tpm.tool("getrandom --hex 4");
      }
      Detour detour = detours.remove(code);
      byte[] response = detour == null ? pass(command) : detour.answer(command);
      commands.add(code);

      traffic.add(HexFormat.of().formatHex(command) + " " + HexFormat.of().formatHex(response));
      client.getOutputStream().write(response);
    }
  }

  private static byte[] message(Socket socket) throws IOException {
    byte[] start = socket.getInputStream().readNBytes(6);
    if (start.length == 0) {
      return start;
    }
    byte[] whole = ByteBuffer.allocate(ByteBuffer.wrap(start).getInt(2)).put(start).array();
    new DataInputStream(socket.getInputStream()).readFully(whole, 6, whole.length - 6);
    return whole;
  }

  private interface Service {
    void serve(Socket client) throws Exception;
  }

  private void serve(ServerSocket listener, Service service) {
    new Thread(
            () -> {
              while (!listener.isClosed()) {
                try (Socket client = listener.accept()) {
                  service.serve(client);
                } catch (Exception | AssertionError e) {
                  failure = listener.isClosed() ? failure : e;
                }
              }
            })
        .start();
  }

  @Override
  public void close() throws IOException {
    for (ServerSocket listener : listeners) {
      listener.close();
    }
    if (failure != null || !detours.isEmpty()) {
      throw new AssertionError("Commands that never came: " + detours.keySet(), failure);
    }
  }
}
