package io.psa4j.conformance.vectors.known;

import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.flipped;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DECRYPT;
import static io.psa4j.keys.KeyUsage.ENCRYPT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Bytes;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.CipherOperation;
import io.psa4j.crypto.Ciphers;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.List;
import org.bouncycastle.util.BigIntegers;

/** Ciphers and AEADs. Each case runs in both directions, whichever one it names. */
final class SymmetricAnswers {
  /** A length that no block size divides. */
  private static final int PIECE = 7;

  private SymmetricAnswers() {}

  static void cipher(Trial t, Fields f) throws PsaException {
    Algorithm algorithm =
        switch (f.text("algorithm")) {
          case "ACVP-AES-ECB" -> Algorithm.ECB_NO_PADDING;
          case "ACVP-AES-CBC" -> Algorithm.CBC_NO_PADDING;
          case "ACVP-AES-CFB128" -> Algorithm.CFB;
          case "ACVP-AES-OFB" -> Algorithm.OFB;
          case "ACVP-AES-CTR" -> Algorithm.CTR;
          default -> Algorithm.XTS;
        };
    if (f.has("payloadLen")) {
      same(f.length("payloadLen"), f.bytes("pt").length);
    }
    byte[] iv = f.bytesOrEmpty(algorithm.equals(Algorithm.XTS) ? "tweakValue" : "iv");
    if (f.is("tweakMode", "number")) {
      iv =
          org.bouncycastle.util.Arrays.reverse(
              BigIntegers.asUnsignedByteArray(16, new BigInteger(f.text("sequenceNumber"))));
    }
    cipher(
        t,
        t.key(KeyType.AES, f.bytes("key"), algorithm, ENCRYPT, DECRYPT),
        iv,
        f.bytes("pt"),
        f.bytes("ct"));
  }

  private static void cipher(Trial t, PsaKey key, byte[] iv, byte[] plaintext, byte[] ciphertext)
      throws PsaException {
    Algorithm algorithm = key.attributes().algorithm();
    same(plaintext, t.crypto().cipher().decrypt(key, algorithm, join(iv, ciphertext)));
    CipherOperation operation = t.crypto().cipher().encryptSetup(key, algorithm);
    if (iv.length > 0) {
      operation.setIv(iv);
    }
    byte[] output = EMPTY;
    for (byte[] piece : Bytes.pieces(plaintext, PIECE, false)) {
      output = join(output, operation.update(piece));
    }
    same(ciphertext, join(output, operation.finish()));
  }

  static void aead(Trial t, Fields f) throws PsaException {
    Algorithm algorithm =
        (f.is("algorithm", "ACVP-AES-GCM") ? Algorithm.GCM : Algorithm.CCM)
            .withTagLength(f.length("tagLen"));
    PsaKey key = t.key(KeyType.AES, f.bytes("key"), algorithm, ENCRYPT, DECRYPT);
    byte[] sealed = join(f.bytes("ct"), f.bytesOrEmpty("tag"));
    if (f.valid()) {
      aead(t, key, f.bytes("iv"), f.bytes("aad"), f.bytes("pt"), sealed);
    } else {
      t.refuses(
          INVALID_SIGNATURE,
          () -> t.crypto().aead().decrypt(key, algorithm, f.bytes("iv"), f.bytes("aad"), sealed));
    }
  }

  private static void aead(
      Trial t, PsaKey key, byte[] nonce, byte[] data, byte[] plaintext, byte[] sealed)
      throws PsaException {
    Algorithm algorithm = key.attributes().algorithm();
    same(sealed, t.crypto().aead().encrypt(key, algorithm, nonce, data, plaintext));
    same(plaintext, t.crypto().aead().decrypt(key, algorithm, nonce, data, sealed));
    t.refuses(
        INVALID_SIGNATURE,
        () ->
            t.crypto()
                .aead()
                .decrypt(key, algorithm, nonce, data, flipped(sealed, sealed.length - 1)));
  }

  static void asconAead(Trial t, Fields f) throws PsaException {
    PsaKey key = t.key(KeyType.ASCON, f.bytes("Key"), Algorithm.ASCON_AEAD128, ENCRYPT, DECRYPT);
    aead(t, key, f.bytes("Nonce"), f.bytes("AD"), f.bytes("PT"), f.bytes("CT"));
  }

  static void xchacha(Trial t, Fields f) throws PsaException {
    boolean stream = f.is("algorithm", "XChaCha20");
    PsaKey key =
        t.key(
            KeyType.XCHACHA20,
            f.bytes("key"),
            stream ? Algorithm.STREAM_CIPHER : Algorithm.XCHACHA20_POLY1305,
            ENCRYPT,
            DECRYPT);
    if (!stream) {
      aead(
          t,
          key,
          f.bytes("nonce"),
          f.bytes("aad"),
          f.bytes("plaintext"),
          join(f.bytes("ciphertext"), f.bytes("tag")));
      return;
    }
    byte[] iv =
        join(
            ByteBuffer.allocate(Long.BYTES)
                .putLong(Long.reverseBytes(f.integer("counter")))
                .array(),
            f.bytes("nonce"));
    // Only the multi-part calls take an IV with a counter.
    for (boolean encrypting : List.of(true, false)) {
      Ciphers ciphers = t.crypto().cipher();
      CipherOperation operation =
          encrypting
              ? ciphers.encryptSetup(key, Algorithm.STREAM_CIPHER)
              : ciphers.decryptSetup(key, Algorithm.STREAM_CIPHER);
      operation.setIv(iv);
      same(
          f.bytes(encrypting ? "ciphertext" : "plaintext"),
          join(
              operation.update(f.bytes(encrypting ? "plaintext" : "ciphertext")),
              operation.finish()));
    }
  }
}
