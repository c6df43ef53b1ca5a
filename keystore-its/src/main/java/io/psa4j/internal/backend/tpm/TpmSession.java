package io.psa4j.internal.backend.tpm;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.psa4j.internal.backend.tpm.TpmConnection.Response;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.ProviderException;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * An authorization session with SHA-256 and AES-128-CFB. It proves a password without sending it,
 * and accepts only a fresh response from a TPM that knows the same one.
 */
final class TpmSession implements AutoCloseable {
  private static final int CONTINUE = 0x01;
  private static final int DECRYPT = 0x20;
  private static final int ENCRYPT = 0x40;
  private static final int AUDIT = 0x80;

  /** Marks the command that a later {@link #IF_UNDISTURBED} refers to. */
  static final int WATCH = AUDIT | 0x04;

  /** Makes a command fail if the TPM has done anyone else's since the one marked {@link #WATCH}. */
  static final int IF_UNDISTURBED = AUDIT | 0x02;

  private static final int TYPE_HMAC = 0;
  private static final int TYPE_POLICY = 1;
  private static final int NONCE_LENGTH = 32;

  private final TpmConnection connection;
  private final byte[] key;
  final TpmHandle handle;
  private byte[] nonce;
  private byte[] theirNonce;

  private TpmSession(
      TpmConnection connection, int type, TpmHandle saltKey, byte[] salt, byte[] sealedSalt)
      throws IOException, TpmRefusal {
    this.nonce = Secrets.random(NONCE_LENGTH);
    Wire parameters = new Wire().sized(nonce).sized(sealedSalt).u8(type);
    parameters.u16(Wire.ALG_AES).u16(128).u16(Wire.ALG_CFB).u16(Wire.ALG_SHA256);
    Response started =
        connection.send(TpmCommand.START_AUTH_SESSION, parameters, saltKey, TpmHandle.NULL);
    this.connection = connection;
    this.handle = TpmHandle.of(started.handle());
    this.theirNonce = Wire.takeSized(started.parameters());
    this.key = salt.length == 0 ? salt : kdfa(salt, "ATH", theirNonce, nonce);
  }

  /** Starts a session that is only as strong as the passwords it is given. */
  static TpmSession unsalted(TpmConnection connection) throws IOException, TpmRefusal {
    return new TpmSession(connection, TYPE_HMAC, TpmHandle.NULL, Wire.EMPTY, Wire.EMPTY);
  }

  static TpmSession policy(TpmConnection connection) throws IOException, TpmRefusal {
    return new TpmSession(connection, TYPE_POLICY, TpmHandle.NULL, Wire.EMPTY, Wire.EMPTY);
  }

  /** Starts a session whose key a listener on the bus cannot work out. */
  static TpmSession salted(TpmConnection connection, TpmKey key) throws IOException, TpmRefusal {
    Wire sealed = new Wire();
    byte[] salt = key.shareSecret(sealed);
    try {
      return new TpmSession(connection, TYPE_HMAC, key.handle, salt, sealed.bytes());
    } finally {
      Secrets.wipe(salt);
    }
  }

  /** Starts a salted session with a key that takes no password to make. */
  static TpmSession salted(TpmConnection connection) throws IOException, TpmRefusal {
    TpmKey key = TpmKey.temporary(connection);
    try {
      return salted(connection, key);
    } finally {
      connection.flush(key.handle.value);
    }
  }

  /** Sends a command with the password of its first handle. */
  Response send(TpmCommand command, byte[] password, int flags, Wire all, TpmHandle... handles)
      throws IOException, TpmRefusal {
    return exchange(command, password, flags, Wire.EMPTY, all, handles);
  }

  /** Sends a command whose first parameter is the secret, encrypted, unless that is empty. */
  Response sendSecret(
      TpmCommand command, byte[] password, byte[] secret, Wire rest, TpmHandle... handles)
      throws IOException, TpmRefusal {
    return exchange(command, password, secret.length == 0 ? 0 : DECRYPT, secret, rest, handles);
  }

  /** Returns a sealed object's data, which crosses the bus encrypted if this is salted. */
  byte[] unseal(TpmHandle object) throws IOException, TpmRefusal {
    Response response = send(TpmCommand.UNSEAL, Wire.EMPTY, ENCRYPT, new Wire(), object);
    return cfb(Cipher.DECRYPT_MODE, key, theirNonce, nonce, Wire.takeSized(response.parameters()));
  }

  private Response exchange(
      TpmCommand command, byte[] password, int flags, byte[] secret, Wire rest, TpmHandle[] handles)
      throws IOException, TpmRefusal {
    // HMAC pads its key with zeros. So one more stands for an empty key, which the JDK refuses, and
    // those that the TPM strips from the end of a 32-byte password make no difference.
    byte[] both =
        ByteBuffer.allocate(Math.max(1, key.length + password.length))
            .put(key)
            .put(password)
            .array();
    try {
      nonce = Secrets.random(NONCE_LENGTH);
      Wire first = new Wire();
      if ((flags & DECRYPT) != 0) {
        first.sized(cfb(Cipher.ENCRYPT_MODE, both, nonce, theirNonce, secret));
      }
      byte[] parameters = first.raw(rest.bytes()).bytes();
      Wire covered = new Wire().u32(command.code);
      for (TpmHandle named : handles) {
        covered.raw(named.name);
      }
      byte[] proof = hmac(both, covered.raw(parameters), nonce, theirNonce, flags | CONTINUE);
      Wire session = new Wire().u32(handle.value).sized(nonce).u8(flags | CONTINUE).sized(proof);

      Response response = connection.send(command, session.bytes(), parameters, handles);
      theirNonce = Wire.takeSized(response.session());
      int theirFlags = response.session().get();
      byte[] results = new byte[response.parameters().remaining()];
      response.parameters().get(0, results);
      covered = new Wire().u32(0).u32(command.code).raw(results);
      if (!MessageDigest.isEqual(
          hmac(both, covered, theirNonce, nonce, theirFlags), Wire.takeSized(response.session()))) {
        throw new IOException("its answer was altered on the way");
      }
      return response;
    } finally {
      Secrets.wipe(both);
    }
  }

  private static byte[] hmac(byte[] key, Wire covered, byte[] newer, byte[] older, int flags) {
    return JdkCrypto.hmac(key)
        .doFinal(new Wire().raw(covered.sha256()).raw(newer).raw(older).u8(flags).bytes());
  }

  /** The specification's KDFa, for the one block that is ever needed here. */
  private static byte[] kdfa(byte[] key, String label, byte[] newer, byte[] older) {
    Wire input = new Wire().u32(1).raw(label.getBytes(US_ASCII)).u8(0);
    return JdkCrypto.hmac(key).doFinal(input.raw(newer).raw(older).u32(256).bytes());
  }

  private static byte[] cfb(int mode, byte[] key, byte[] newer, byte[] older, byte[] input) {
    byte[] keyAndIv = kdfa(key, "CFB", newer, older);
    try {
      Cipher cipher = Cipher.getInstance("AES/CFB/NoPadding", "SunJCE");
      cipher.init(
          mode,
          new SecretKeySpec(keyAndIv, 0, 16, "AES"),
          new IvParameterSpec(keyAndIv, 16, 16),
          Secrets.random());
      return cipher.doFinal(input);
    } catch (GeneralSecurityException e) {
      throw new ProviderException("The JDK's AES-CFB failed.", e);
    } finally {
      Secrets.wipe(keyAndIv);
    }
  }

  @Override
  public void close() {
    Secrets.wipe(key);
    connection.flush(handle.value);
  }
}
