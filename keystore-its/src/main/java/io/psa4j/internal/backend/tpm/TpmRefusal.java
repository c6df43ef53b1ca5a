package io.psa4j.internal.backend.tpm;

import java.util.Set;

/** A TPM's response code other than success. The command has changed nothing. */
final class TpmRefusal extends Exception {
  private static final long serialVersionUID = 1L;

  static final int HIERARCHY = 0x085;
  static final int HANDLE = 0x08b;
  static final int BAD_AUTH = 0x0a2;
  static final int INITIALIZE = 0x100;
  static final int NV_SPACE = 0x14b;
  static final int NV_DEFINED = 0x14c;
  static final int EXCLUSIVE = 0x121;
  private static final int RETRY = 0x922;

  /** Out of room for objects, for sessions or for either; out of handles for each. */
  private static final Set<Integer> FULL = Set.of(0x902, 0x903, 0x904, 0x905, 0x906);

  /** Also yielded, cancelled, testing itself, and sparing or lacking its NV memory. */
  private static final Set<Integer> BUSY =
      Set.of(EXCLUSIVE, RETRY, 0x908, 0x909, 0x90a, 0x920, 0x923);

  private static final int FORMAT_ONE = 0x080;
  private static final int ABOUT_PARAMETER = 0x040;

  private final int code;
  private boolean isRace;

  TpmRefusal(TpmCommand command, int code) {
    super("0x%x for %s".formatted(code, command));
    // A resource manager that answers for the TPM puts its own number in the upper half.
    this.code = code & 0xffff;
  }

  /** Reports that another process changed what a command was about to use. */
  static TpmRefusal overtaken(TpmCommand command) {
    TpmRefusal refusal = new TpmRefusal(command, RETRY);
    refusal.isRace = true;
    return refusal;
  }

  /** Returns whether this is the given error, whichever handle, session or parameter it blames. */
  boolean is(int error) {
    return error == ((code & FORMAT_ONE) == 0 ? code : code & (FORMAT_ONE | 0x3f));
  }

  boolean blamesParameter() {
    return (code & FORMAT_ONE) != 0 && (code & ABOUT_PARAMETER) != 0;
  }

  /** Returns whether something seemed to have changed under a command. */
  boolean isRace() {
    return isRace;
  }

  boolean isFull() {
    return FULL.contains(code);
  }

  /** Returns whether starting again may succeed. */
  boolean isPassing() {
    return isFull() || BUSY.contains(code);
  }
}
