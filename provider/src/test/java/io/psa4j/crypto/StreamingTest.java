package io.psa4j.crypto;

import static io.psa4j.keys.Algorithm.SHA_256;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Streams more through each kind of operation than a child JVM's heap could hold. */
class StreamingTest {
  /** Checking the signature of Bouncy Castle's jar alone takes more than half of it. */
  private static final int HEAP_MIB = 24;

  private static final int PIECES = 4 * (HEAP_MIB + 1);
  private static final byte[] PIECE = new byte[256 << 10];

  @Test
  void operationsNeedNoMemoryForTheirInput(@TempDir Path temp) throws Exception {
    Path output = temp.resolve("output");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + HEAP_MIB + "m",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Child.class.getName())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      int exit = child.waitFor();
      assertThat(Files.readString(output)).contains("GCM ends with NOT_SUPPORTED after 2047 MiB");
      assertThat(exit).isZero();
    } finally {
      child.destroyForcibly();
    }
  }

  /** It keeps clear of the fixtures, whose provider would fill the heap. */
  static final class Child {
    private static final PsaCrypto API = PsaCrypto.create();

    private Child() {}

    private static PsaKey key(KeyType type) throws PsaException {
      return API.generateKey(
          KeyAttributes.of(type, 256).withUsage(KeyUsage.values()).withAlgorithm(Algorithm.ANY));
    }

    private static void stream(Fixtures.Feed feed) throws PsaException {
      for (int i = 0; i < PIECES; i++) {
        feed.update(PIECE, 1, PIECE.length - 1);
      }
    }

    public static void main(String[] arguments) throws PsaException {
      PsaKey aes = key(KeyType.AES);
      for (Algorithm hash : List.of(SHA_256, Algorithm.ASCON_HASH256, Algorithm.BLAKE2BP_HASH512)) {
        stream(API.hash().setup(hash)::update);
      }
      stream(API.hash().setupSuspendable(SHA_256)::update);
      XofOperation xof = API.xof().setup(Algorithm.SHAKE128);
      stream(xof::update);
      stream((in, offset, length) -> xof.output(length));
      stream(API.mac().signSetup(aes, Algorithm.CMAC)::update);
      stream(API.mac().verifySetup(key(KeyType.HMAC), Algorithm.hmac(SHA_256))::update);
      PsaKey ec = key(KeyType.eccKeyPair(EccFamily.SECP_R1));
      stream(API.signature().signSetup(ec, Algorithm.ecdsa(SHA_256))::update);
      for (Algorithm mode : List.of(Algorithm.CBC_PKCS7, Algorithm.CTR, Algorithm.XTS)) {
        CipherOperation cipher = API.cipher().decryptSetup(aes, mode);
        cipher.setIv(new byte[16]);
        stream(cipher::update);
      }
      seal(aes, Algorithm.CCM);
      seal(key(KeyType.CHACHA20), Algorithm.CHACHA20_POLY1305);
      seal(key(KeyType.XCHACHA20), Algorithm.XCHACHA20_POLY1305);
      seal(key(KeyType.ASCON), Algorithm.ASCON_AEAD128);

      AeadOperation gcm = API.aead().encryptSetup(aes, Algorithm.GCM);
      gcm.generateNonce();
      long done = 0;
      try {
        // The JDK turns to the processor's instructions only after many calls.
        for (; done < 1L << 32; done += 4096) {
          gcm.update(PIECE, 0, 4096);
        }
      } catch (PsaException e) {
        System.out.println("GCM ends with " + e.status() + " after " + (done >> 20) + " MiB");
      }
    }

    private static void seal(PsaKey key, Algorithm algorithm) throws PsaException {
      AeadOperation operation = API.aead().encryptSetup(key, algorithm);
      long length = PIECES * (PIECE.length - 1L);
      operation.setLengths(length, length);
      operation.generateNonce();
      stream(operation::updateAssociatedData);
      stream(operation::update);
      operation.finish();
    }
  }
}
