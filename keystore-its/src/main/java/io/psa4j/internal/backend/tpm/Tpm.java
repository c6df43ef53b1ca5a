package io.psa4j.internal.backend.tpm;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;

/** The TPM that a setting names. It runs work on it, and says in plain words why that failed. */
final class Tpm {
  private static final String OWNER_VARIABLE = "PSA_TPM_OWNER_PASSWORD";

  /** Without a name in front, the tools would try every TPM that they can find. */
  private static final Pattern TCTI = Pattern.compile("[\\w./-]+(:\\P{Cntrl}*)?");

  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final Duration BRIEFLY = Duration.ofMillis(100);
  private static final long MAX_PAUSE_MILLIS = 500;

  /** What a response code means, and what to do about it. */
  private record Meaning(int code, Status status, String cause, String remedy) {}

  private static final List<Meaning> MEANINGS =
      List.of(
          // Every other password is empty, or its refusal is handled where it is given.
          new Meaning(
              TpmRefusal.BAD_AUTH,
              Status.NOT_PERMITTED,
              "this step needs its owner's password, which is missing or wrong",
              "Set " + OWNER_VARIABLE + " to it, or unset that if the TPM has none"),
          new Meaning(
              TpmRefusal.NV_SPACE,
              Status.INSUFFICIENT_STORAGE,
              "it has no room for another NV index",
              "List them with 'tpm2_nvreadpublic', and remove one that is no longer used"),
          new Meaning(
              TpmRefusal.INITIALIZE,
              Status.BAD_STATE,
              "it has not been started",
              "Run 'tpm2_startup -c'"),
          new Meaning(
              TpmRefusal.HIERARCHY,
              Status.BAD_STATE,
              "its owner (storage) hierarchy is switched off, which hides psa4j's index and key and"
                  + " loses neither",
              "Switch it on in the firmware's settings, or with 'tpm2_hierarchycontrol -C p"
                  + " shEnable set', or restart. Do not clear the TPM"),
          new Meaning(
              0x921,
              Status.NOT_PERMITTED,
              "it is locked out, after another program's wrong passwords",
              "Wait, or end that with 'tpm2_dictionarylockout --clear-lockout'"),
          new Meaning(
              0x148,
              Status.NOT_PERMITTED,
              "its NV index is locked until the next start",
              "Restart the machine"),
          new Meaning(
              0x920,
              Status.COMMUNICATION_FAILURE,
              "it limits writes, to spare its NV memory",
              "Try again later, and commit less often"),
          new Meaning(
              0x923,
              Status.COMMUNICATION_FAILURE,
              "its NV memory is out of reach",
              "Try again later, or restart the machine"),
          new Meaning(
              0x101,
              Status.HARDWARE_FAILURE,
              "it is in failure mode",
              "Power the machine off and on. Do not clear the TPM"),
          new Meaning(0x12d, Status.BAD_STATE, "its firmware is being upgraded", "Let that finish"),
          new Meaning(0x130, Status.BAD_STATE, "it waits for a restart", "Restart the machine"),
          new Meaning(
              0x120,
              Status.NOT_PERMITTED,
              "a command that psa4j needs is disabled",
              "Enable it in the firmware's settings"),
          new Meaning(
              0x01e,
              Status.NOT_SUPPORTED,
              "it is not a TPM 2.0",
              "Switch it to 2.0 in the firmware's settings, or use another"));

  /** Commands that belong together. They start again from nothing if the TPM is busy. */
  interface Work<T> {
    T run(TpmConnection connection) throws IOException, TpmRefusal, PsaException;
  }

  private final String tcti;
  private final String setting;
  private final String tool;
  private final Duration forAnswer;
  private final Duration forRetries;

  Tpm(String tcti, String setting) {
    this(tcti, setting, "tpm2_send", PATIENCE, PATIENCE);
  }

  Tpm(String tcti, String setting, String tool, Duration forAnswer, Duration forRetries) {
    this.tcti = tcti;
    this.setting = setting;
    this.tool = tool;
    this.forAnswer = forAnswer;
    this.forRetries = forRetries;
  }

  String location() {
    return "tpm:" + tcti;
  }

  <T> T run(Work<T> work) throws PsaException {
    long deadline = System.nanoTime() + forRetries.toNanos();
    for (long pause = 8; ; pause = Math.min(2 * pause, MAX_PAUSE_MILLIS)) {
      try (TpmPipe pipe = open()) {
        TpmConnection connection = new TpmConnection(pipe);
        try {
          return work.run(connection);
        } catch (TpmRefusal e) {
          if (e.is(TpmRefusal.HANDLE) || e.isRace()) {
            connection.requireOwnerHierarchy();
          }
          throw e;
        } finally {
          connection.flushAll();
        }
      } catch (TpmRefusal e) {
        if (!e.isPassing() || System.nanoTime() - deadline > 0) {
          throw explain(e);
        }
      } catch (IOException e) {
        // A device without a resource manager opens for one process at a time.
        boolean taken = isTaken(Text.describe(e));
        if (!taken || System.nanoTime() - deadline > 0) {
          throw failure(Status.COMMUNICATION_FAILURE, Text.describe(e), remedy(Text.describe(e)));
        }
      } catch (BufferUnderflowException e) {
        throw failure(Status.HARDWARE_FAILURE, "its answer is cut short", "Check the TPM");
      }
      sleepUpTo(pause);
    }
  }

  private static boolean isTaken(String complaint) {
    return complaint.matches("Failed to open.*(?i:busy)");
  }

  private static String remedy(String complaint) {
    if (complaint.contains("Permission denied")) {
      return "Let this user open the device; on Debian that is the group tss";
    }
    return isTaken(complaint)
        ? "Another program has it open, so use a resource manager, such as /dev/tpmrm0"
        : "Check that the TPM is there and that this user may use it";
  }

  /** Returns this TPM as one that is not waited for while it is busy. */
  Tpm impatient() {
    return new Tpm(tcti, setting, tool, forAnswer, BRIEFLY);
  }

  private TpmPipe open() throws PsaException {
    if (!TCTI.matcher(tcti).matches()) {
      throw failure(
          Status.INVALID_ARGUMENT, "it names no TCTI", "Name one, as in tpm:device:/dev/tpmrm0");
    }
    try {
      return new TpmPipe(tool, tcti, forAnswer);
    } catch (IOException e) {
      throw failure(
          Status.COMMUNICATION_FAILURE,
          Text.describe(e),
          "Install tpm2-tools 5.0 or later, so that tpm2_send is on the PATH");
    }
  }

  /** For a random time, so that processes which got in each other's way do not do so again. */
  private static void sleepUpTo(long millis) {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(
        ThreadLocalRandom.current().nextLong(TimeUnit.MILLISECONDS.toNanos(millis)));
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Sends a command as the TPM's owner. A wrong password does not count towards a lockout. */
  static TpmConnection.Response asOwner(
      TpmSession session, TpmCommand command, byte[] secret, Wire rest, TpmHandle... handles)
      throws IOException, TpmRefusal {
    byte[] password = Objects.toString(System.getenv(OWNER_VARIABLE), "").getBytes(UTF_8);
    try {
      return session.sendSecret(command, password, secret, rest, handles);
    } finally {
      Secrets.wipe(password);
    }
  }

  private PsaException explain(TpmRefusal refusal) {
    String code = "it answers " + refusal.getMessage();
    for (Meaning meaning : MEANINGS) {
      if (refusal.is(meaning.code())) {
        return failure(
            meaning.status(),
            meaning.cause() + " (" + refusal.getMessage() + ")",
            meaning.remedy());
      }
    }
    if (refusal.isFull()) {
      return failure(
          Status.INSUFFICIENT_MEMORY,
          "it has no room for another session or object",
          "Use a resource manager, such as /dev/tpmrm0, or free what ended programs left in it"
              + " with 'tpm2_flushcontext'");
    }
    return refusal.isPassing()
        ? failure(Status.COMMUNICATION_FAILURE, "it stays busy: " + code, "Try again later")
        : failure(Status.HARDWARE_FAILURE, code, "'tpm2_rc_decode' explains that code");
  }

  PsaException failure(Status status, String cause, String remedy) {
    return new PsaException(
        status,
        "Cannot use the TPM (%s) at %s: %s. %s."
            .formatted(setting, Text.quote(location()), cause, remedy));
  }
}
