package io.psa4j.internal.root;

import io.psa4j.PsaException;
import io.psa4j.Status;
import org.jspecify.annotations.Nullable;

/** psa4j's own kinds of root key, by the first byte of the record that each writes. */
public enum RootKind {
  PASSWORD(
      1, "a password", "password", "Wrong password for the %s. Check the password and try again."),
  RANDOM_KEY(
      2,
      "a key in the live store",
      "",
      "Wrong password or root key for the %s. Open it with the one that sealed it."),
  KEY_FILE(
      3,
      "a key file",
      "file:PATH",
      "Wrong key file for the %s. Name the one that sealed it in psa.rootKey, or restore a"
          + " backup."),
  PKCS11(
      4,
      "a PKCS#11 token",
      "pkcs11:CONFIG",
      "The token in psa.rootKey does not hold the key that sealed the %s. Check with 'psa doctor'"
          + " which token that is, and name the right one with tokenLabel. Only if the key is lost,"
          + " restore a backup."),
  TPM(
      5,
      "a TPM",
      "tpm:TCTI",
      "The TPM in psa.rootKey did not seal the %s, or has been cleared since. Use the right TPM, or"
          + " restore a backup.");

  private final byte code;
  private final String noun;
  private final String setting;
  private final String ifWrong;

  RootKind(int code, String noun, String setting, String ifWrong) {
    this.code = (byte) code;
    this.noun = noun;
    this.setting = setting;
    this.ifWrong = ifWrong;
  }

  /** Returns the kind of a record, or null if it is not one of ours. */
  public static @Nullable RootKind of(byte[] record) {
    for (RootKind kind : values()) {
      if (record.length > 0 && record[0] == kind.code) {
        return kind;
      }
    }
    return null;
  }

  public byte code() {
    return code;
  }

  public boolean isHardware() {
    return this == PKCS11 || this == TPM;
  }

  /** Says that a root key of this kind is not the one that sealed a store. */
  public String wrongFor(Object store) {
    return ifWrong.formatted(store);
  }

  /** Refuses a record of another kind, and says which root key opens it. */
  public void require(byte[] record) throws PsaException {
    RootKind found = of(record);
    if (found != this) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          found == null || found == RANDOM_KEY
              ? "The store is sealed by a root key that is not %s. Open it with that root key."
                  .formatted(noun)
              : "The store is sealed by %s, not %s. Set psa.rootKey=%s; 'psa rekey' then moves it to another root key."
                  .formatted(found.noun, noun, found.setting));
    }
  }

  @Override
  public String toString() {
    return noun;
  }
}
