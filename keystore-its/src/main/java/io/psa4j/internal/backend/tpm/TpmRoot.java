package io.psa4j.internal.backend.tpm;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;

/** A root key in a TPM, which seals the master key together with the store's id. */
public final class TpmRoot implements ClosableRootKey {
  /** fixedTPM, fixedParent, userWithAuth and noDA. */
  private static final int ATTRIBUTES = 0x00000452;

  private static final int UNIQUE_LENGTH = 32;
  private static final int ID_LENGTH = 16;

  /** Several times what a TPM writes, and less than the longest command that it must accept. */
  private static final int MAX_RECORD_LENGTH = 768;

  private final Tpm tpm;

  /** Uses the TPM behind a TCTI string, such as {@code device:/dev/tpmrm0}. */
  public TpmRoot(String tcti) {
    this.tpm = new Tpm(tcti, "psa.rootKey");
  }

  @Override
  public byte[] wrap(byte[] masterKey, UUID store) throws PsaException {
    return tpm.run(
        connection -> {
          TpmKey parent = TpmKey.storage(connection, /* keep= */ true);
          try (TpmSession session = TpmSession.salted(connection, parent)) {
            byte[] record = seal(session, parent, masterKey, store);
            // The record is about to be the only way to the master key.
            byte[] again = unseal(connection, session, parent, record, store).orElse(Wire.EMPTY);
            boolean same = MessageDigest.isEqual(again, masterKey);
            Secrets.wipe(again);
            if (!same) {
              throw tpm.failure(
                  Status.HARDWARE_FAILURE,
                  "it cannot unseal what it sealed",
                  "Use another root key");
            }
            return record;
          }
        });
  }

  @Override
  public Optional<byte[]> unwrap(byte[] record, UUID store) throws PsaException {
    RootKind.TPM.require(record);
    if (record.length <= 1 + UNIQUE_LENGTH || record.length > MAX_RECORD_LENGTH) {
      return Optional.empty();
    }
    return tpm.run(
        connection -> {
          TpmKey parent = TpmKey.storage(connection, /* keep= */ false);
          try (TpmSession session = TpmSession.salted(connection, parent)) {
            return unseal(connection, session, parent, record, store);
          }
        });
  }

  /** A record holds none of this, so it cannot name an object whose misuse locks the TPM. */
  private static byte[] publicArea(byte[] unique) {
    Wire area = new Wire().u16(Wire.ALG_KEYEDHASH).u16(Wire.ALG_SHA256).u32(ATTRIBUTES);
    return area.sized(Wire.EMPTY).u16(Wire.ALG_NULL).sized(unique).bytes();
  }

  private static byte[] seal(TpmSession session, TpmKey parent, byte[] masterKey, UUID store)
      throws IOException, TpmRefusal {
    int length = ID_LENGTH + masterKey.length;
    // No password, then the data.
    ByteBuffer secret = ByteBuffer.allocate(4 + length).putShort((short) 0);
    secret.putShort((short) length).put(Encoding.uuid(store)).put(masterKey);
    Wire rest = new Wire().sized(publicArea(Wire.EMPTY)).sized(Wire.EMPTY).u32(0);
    try {
      ByteBuffer in =
          session
              .sendSecret(TpmCommand.CREATE, Wire.EMPTY, secret.array(), rest, parent.handle)
              .parameters();
      byte[] privateArea = Wire.takeSized(in);
      ByteBuffer publicArea = ByteBuffer.wrap(Wire.takeSized(in));
      Encoding.take(publicArea, publicArea(Wire.EMPTY).length);
      byte[] unique = Encoding.take(publicArea, UNIQUE_LENGTH);
      return new Wire().u8(RootKind.TPM.code()).raw(unique).raw(privateArea).bytes();
    } finally {
      Secrets.wipe(secret.array());
    }
  }

  private static Optional<byte[]> unseal(
      TpmConnection connection, TpmSession session, TpmKey parent, byte[] record, UUID store)
      throws IOException, TpmRefusal {
    ByteBuffer in = ByteBuffer.wrap(record).position(1);
    byte[] publicArea = publicArea(Encoding.take(in, UNIQUE_LENGTH));
    Wire object = new Wire().sized(Encoding.take(in, in.remaining())).sized(publicArea);
    int loaded;
    try {
      loaded = connection.sendWithoutPassword(TpmCommand.LOAD, object, parent.handle).handle();
    } catch (TpmRefusal e) {
      if (e.blamesParameter()) {
        return Optional.empty();
      }
      throw e;
    }
    byte[] data = session.unseal(TpmHandle.of(loaded, publicArea));
    try {
      return data.length == ID_LENGTH + JdkCrypto.KEY_LENGTH
              && Encoding.uuid(ByteBuffer.wrap(data)).equals(store)
          ? Optional.of(Arrays.copyOfRange(data, ID_LENGTH, data.length))
          : Optional.empty();
    } finally {
      Secrets.wipe(data);
    }
  }

  /** Does nothing: no secret and no connection outlasts a call. */
  @Override
  public void close() {}
}
