package io.psa4j.crypto;

import static io.psa4j.testing.Support.bytes;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.bc.BouncyCastleDriver;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.io.ByteArrayOutputStream;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Provider;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.bouncycastle.jce.provider.BouncyCastleProvider;

/** Keys that permit everything, both choices of driver, and ways to feed and observe a call. */
final class Fixtures {
  static final PsaCrypto CRYPTO = PsaCrypto.create();

  /** One prefers the JDK, and the other has Bouncy Castle alone. */
  static final List<PsaCrypto> BOTH =
      List.of(
          CRYPTO,
          new PsaCrypto(new KeyMaker(new Drivers(List.of(new BouncyCastleDriver())), null)));

  /** An oracle. It is never registered. */
  static final Provider BC = new BouncyCastleProvider();

  static final byte[] NOTHING = {};
  static final String OK = "OK";

  private Fixtures() {}

  interface Call {
    void run() throws PsaException;
  }

  interface Feed {
    void update(byte[] input, int offset, int length) throws PsaException;
  }

  /** Returns {@link #OK}, or the name of the status with which a call fails. */
  static String outcome(Call call) {
    try {
      call.run();
      return OK;
    } catch (PsaException e) {
      return e.status().name();
    }
  }

  static KeyAttributes unrestricted(KeyAttributes key) {
    return key.withUsage(KeyUsage.values()).withAlgorithm(Algorithm.ANY);
  }

  static PsaKey imported(KeyType type, byte[] data) throws PsaException {
    return CRYPTO.importKey(unrestricted(KeyAttributes.of(type)), data);
  }

  static PsaKey generated(KeyAttributes key) throws PsaException {
    return CRYPTO.generateKey(unrestricted(key));
  }

  static KeyAttributes on(EccFamily family, int bits) {
    return KeyAttributes.of(KeyType.eccKeyPair(family), bits);
  }

  /** Returns the constant of that name, so that a table of text can hold one. */
  static <T> T named(Class<T> type, String name) throws ReflectiveOperationException {
    return type.cast(type.getField(name).get(null));
  }

  /** Returns 0, 1, 2 and so on modulo 251, which is easy to make in any language. */
  static byte[] counting(int length) {
    byte[] bytes = new byte[length];
    for (int i = 0; i < length; i++) {
      bytes[i] = (byte) (i % 251);
    }
    return bytes;
  }

  /** Returns the first half of the SHA-256 of many results, which stands for them all. */
  static String fingerprint(ByteArrayOutputStream results) throws GeneralSecurityException {
    return HexFormat.of()
        .formatHex(MessageDigest.getInstance("SHA-256").digest(results.toByteArray()), 0, 16);
  }

  /** Feeds the input in pieces of uneven lengths, empty ones too. */
  static void inPieces(byte[] input, Feed feed) throws PsaException {
    Random random = new Random(input.length);
    for (int done = 0; done < input.length; ) {
      int length = Math.min(input.length - done, random.nextInt(1 << random.nextInt(12)));
      feed.update(input, done, length);
      done += length;
    }
  }
}
