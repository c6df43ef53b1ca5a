package io.psa4j.internal.backend.tpm;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.internal.text.Text;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * One run of {@code tpm2_send}, which passes commands from its input to a TPM and prints the
 * responses.
 *
 * <p>The other tools will not do. They keep a session's key in a file between commands, take its
 * password on the command line, and leave objects loaded without saying under which handle.
 */
final class TpmPipe implements AutoCloseable {
  static final int HEADER_LENGTH = 10;

  private static final int MAX_LENGTH = 4096;

  private final Process process;
  private final Duration patience;

  TpmPipe(String tool, String tcti, Duration patience) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(tool, "--tcti=" + tcti);
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("PSA_") || name.startsWith("TSS2_LOG"));
    // Its complaint is read to tell a busy device, so it must not be translated.
    builder.environment().put("LC_ALL", "C");
    this.process = builder.start();
    this.patience = patience;
  }

  /** Sends a command and returns the whole response. An interrupt does not affect it. */
  ByteBuffer exchange(byte[] command) throws IOException {
    CompletableFuture<Boolean> inTime = startWatch();
    try {
      process.getOutputStream().write(command);
      process.getOutputStream().flush();
      byte[] header = read(HEADER_LENGTH);
      int length = ByteBuffer.wrap(header).getInt(2);
      if (length < HEADER_LENGTH || length > MAX_LENGTH) {
        throw new IOException("its answer is not a TPM 2.0 response");
      }
      return ByteBuffer.allocate(length).put(header).put(read(length - HEADER_LENGTH)).flip();
    } catch (IOException e) {
      kill();
      throw new IOException(
          inTime.getNow(true)
              ? complaint(e)
              : "no answer in %s seconds".formatted(patience.toSeconds()),
          e);
    } finally {
      inTime.complete(true);
    }
  }

  private byte[] read(int length) throws IOException {
    byte[] bytes = process.getInputStream().readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException("tpm2_send ended early, as it does before tpm2-tools 5.0");
    }
    return bytes;
  }

  /** Returns the tool's first error, without the place in its source that reports it. */
  private String complaint(IOException otherwise) throws IOException {
    return new String(process.getErrorStream().readNBytes(MAX_LENGTH), UTF_8)
        .lines()
        .filter(line -> !line.isBlank())
        .findFirst()
        .map(line -> Text.printable(line.replaceFirst("^\\w+:(\\S*\\(\\))? ", "").strip()))
        .orElseGet(() -> Text.describe(otherwise));
  }

  /** Ends the tool unless the result is completed in time. */
  private CompletableFuture<Boolean> startWatch() {
    CompletableFuture<Boolean> inTime = new CompletableFuture<>();
    CompletableFuture<?> unused =
        inTime
            .completeOnTimeout(false, patience.toNanos(), TimeUnit.NANOSECONDS)
            .thenAccept(
                punctual -> {
                  if (!punctual) {
                    kill();
                  }
                });
    return inTime;
  }

  /** Goes through the handle, which leaves the streams open for what the tool has said. */
  private void kill() {
    ProcessHandle[] helpers = process.descendants().toArray(ProcessHandle[]::new);
    process.toHandle().destroyForcibly();
    for (ProcessHandle helper : helpers) {
      helper.destroyForcibly();
    }
  }

  /** Returns once the tool has let go of the TPM, which may serve one process at a time. */
  @Override
  public void close() {
    CompletableFuture<Boolean> inTime = startWatch();
    try {
      process.getOutputStream().close();
      process.getInputStream().readNBytes(MAX_LENGTH);
    } catch (IOException e) {
      // The tool has ended already, and the exchange that met this has reported it.
    } finally {
      inTime.complete(true);
      process.destroyForcibly();
    }
  }
}
