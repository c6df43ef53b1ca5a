package io.psa4j.internal.backend.pkcs11;

import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.util.Optional;
import java.util.UUID;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;

/** The ways in which a token's AES key seals a master key. Each starts with a {@link TokenMark}. */
enum TokenSeal {
  /** The token seals the master key itself. */
  GCM(TokenMark.LENGTH + JdkCrypto.KEY_LENGTH + JdkCrypto.TAG_LENGTH) {
    @Override
    byte[] seal(Token token, Key key, byte[] masterKey, UUID store)
        throws GeneralSecurityException {
      byte[] nonce = TokenMark.create(token.slot.label());
      return join(nonce, gcm(token, Cipher.ENCRYPT_MODE, key, nonce, store, masterKey));
    }

    @Override
    Optional<byte[]> open(Token token, Key key, byte[] sealed, UUID store)
        throws GeneralSecurityException {
      ByteBuffer in = ByteBuffer.wrap(sealed);
      byte[] nonce = Encoding.take(in, TokenMark.LENGTH);
      try {
        return Optional.of(
            gcm(token, Cipher.DECRYPT_MODE, key, nonce, store, Encoding.take(in, in.remaining())));
      } catch (BadPaddingException e) {
        return Optional.empty();
      }
    }
  },

  /**
   * Some tokens insist on choosing GCM's nonce, and the JDK does not pass on their choice. Such a
   * token encrypts a random key with CBC, and that seals the master key as any random root key
   * does. A change to either part fails there.
   */
  ENVELOPE(16 + JdkCrypto.KEY_LENGTH + RandomKeyRoot.RECORD_LENGTH) {
    @Override
    byte[] seal(Token token, Key key, byte[] masterKey, UUID store)
        throws GeneralSecurityException {
      byte[] iv =
          join(TokenMark.create(token.slot.label()), Secrets.random(BLOCK - TokenMark.LENGTH));
      byte[] inner = Secrets.random(JdkCrypto.KEY_LENGTH);
      try {
        return join(
            join(iv, cbc(token, Cipher.ENCRYPT_MODE, key, iv, inner)),
            new RandomKeyRoot(inner).wrap(masterKey, store));
      } finally {
        Secrets.wipe(inner);
      }
    }

    @Override
    Optional<byte[]> open(Token token, Key key, byte[] sealed, UUID store)
        throws GeneralSecurityException {
      ByteBuffer in = ByteBuffer.wrap(sealed);
      byte[] iv = Encoding.take(in, BLOCK);
      byte[] inner =
          cbc(token, Cipher.DECRYPT_MODE, key, iv, Encoding.take(in, JdkCrypto.KEY_LENGTH));
      try {
        return new RandomKeyRoot(inner).unwrap(Encoding.take(in, in.remaining()), store);
      } finally {
        Secrets.wipe(inner);
      }
    }
  };

  private static final int BLOCK = 16;

  final int length;

  TokenSeal(int length) {
    this.length = length;
  }

  abstract byte[] seal(Token token, Key key, byte[] masterKey, UUID store)
      throws GeneralSecurityException;

  abstract Optional<byte[]> open(Token token, Key key, byte[] sealed, UUID store)
      throws GeneralSecurityException;

  private static byte[] join(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }

  private static byte[] gcm(Token token, int mode, Key key, byte[] nonce, UUID store, byte[] input)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding", token.provider);
    cipher.init(mode, key, new GCMParameterSpec(8 * JdkCrypto.TAG_LENGTH, nonce), Secrets.random());
    cipher.updateAAD(Encoding.uuid(store));
    return cipher.doFinal(input);
  }

  private static byte[] cbc(Token token, int mode, Key key, byte[] iv, byte[] input)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/CBC/NoPadding", token.provider);
    cipher.init(mode, key, new IvParameterSpec(iv), Secrets.random());
    return cipher.doFinal(input);
  }
}
