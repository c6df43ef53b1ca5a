package io.psa4j.internal.jca.signature;

import io.psa4j.PsaException;
import io.psa4j.crypto.HashOperation;
import io.psa4j.crypto.InterruptibleMessageOperation;
import io.psa4j.crypto.InterruptibleOperation;
import io.psa4j.crypto.Operation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.crypto.Sizes;
import io.psa4j.engine.Interruptible;
import io.psa4j.engine.InterruptibleSignature;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.HeldInput;
import io.psa4j.internal.jca.common.KeyIntake;
import io.psa4j.internal.jca.common.Slices;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SignatureException;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** ECDSA in slices. */
public final class SlicedSignature extends InterruptibleSignature {
  /** ECDSA reads no more of a hash than the order's length, which is at most this. */
  private static final int LONGEST_HASH = 66;

  private final PsaCrypto crypto;
  private final String name;
  private final SignatureForm form;
  private final KeyIntake intake;

  private @Nullable PsaKey key;
  private Algorithm algorithm;
  private boolean signing;

  /** The message so far is in one of these three. A key may permit messages and not hashes. */
  private @Nullable InterruptibleMessageOperation<byte[]> signature;

  private @Nullable HashOperation hashing;
  private final HeldInput givenHash = new HeldInput(LONGEST_HASH);

  public SlicedSignature(Backend backend, String name, SignatureForm form) {
    this.crypto = backend.crypto();
    this.name = name;
    this.form = form;
    this.algorithm = form.algorithm();
    this.intake = new KeyIntake(backend, KeyType.RAW_DATA);
  }

  @Override
  public void initSign(PrivateKey given) throws InvalidKeyException {
    init(given, /* sign= */ true);
  }

  @Override
  public void initVerify(PublicKey given) throws InvalidKeyException {
    init(given, /* sign= */ false);
  }

  private void init(Key given, boolean sign) throws InvalidKeyException {
    key = null;
    dropMessage();
    PsaKey resolved = intake.resolve(given);
    try {
      form.kind().check(resolved.attributes(), name);
      algorithm = sign ? permitted(resolved) : form.algorithm();
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
    key = resolved;
    signing = sign;
  }

  /** As in the one-shot engine, a key for deterministic ECDSA also serves the usual names. */
  private Algorithm permitted(PsaKey signer) throws PsaException {
    KeyUsage usage = takesHash() ? KeyUsage.SIGN_HASH : KeyUsage.SIGN_MESSAGE;
    return new SignatureForm.Choice(form.algorithm())
        .orDeterministic(
            choice -> {
              crypto.checkKeyUsage(signer, choice.algorithm(), usage);
              return choice.algorithm();
            });
  }

  private boolean takesHash() {
    return form.algorithm().equals(Algorithm.ECDSA_ANY);
  }

  @Override
  public void update(byte[] piece, int offset, int length) throws SignatureException {
    Objects.checkFromIndexSize(offset, length, piece.length);
    PsaKey ready = keyFor(signing);
    try {
      if (takesHash()) {
        givenHash.add(piece, offset, length);
      } else if (signing) {
        signature(ready).update(piece, offset, length);
      } else {
        hashing().update(piece, offset, length);
      }
    } catch (PsaException e) {
      throw new SignatureException(e.getMessage(), e);
    }
  }

  @Override
  public Interruptible<byte[]> sign() throws SignatureException {
    PsaKey ready = keyFor(/* sign= */ true);
    try {
      InterruptibleOperation<byte[]> started =
          takesHash()
              ? crypto.interruptible().signHash(ready, algorithm, hash())
              : signature(ready);
      signature = null;
      return Slices.of(this, started, raw -> form.encode(raw));
    } catch (PsaException e) {
      throw new SignatureException(e.getMessage(), e);
    }
  }

  @Override
  public Interruptible<Boolean> verify(byte[] encoded) throws SignatureException {
    PsaKey ready = keyFor(/* sign= */ false);
    try {
      byte[] hash = hash();
      byte[] raw = form.decode(encoded, ready.attributes());
      int length = Sizes.signatureLength(ready.attributes(), algorithm);
      // PSA refuses another length at once. Zeros are as wrong, and give their verdict as a result.
      return Slices.verdict(
          this,
          crypto
              .interruptible()
              .verifyHash(ready, algorithm, hash, raw.length == length ? raw : new byte[length]));
    } catch (PsaException e) {
      throw new SignatureException(e.getMessage(), e);
    }
  }

  private PsaKey keyFor(boolean sign) throws SignatureException {
    if (key == null || sign != signing) {
      throw new SignatureException(
          "The engine is not set up for this. Call initSign or initVerify.");
    }
    return key;
  }

  private InterruptibleMessageOperation<byte[]> signature(PsaKey signer) throws PsaException {
    if (signature == null) {
      signature = crypto.interruptible().signMessage(signer, algorithm);
    }
    return signature;
  }

  private HashOperation hashing() throws PsaException {
    if (hashing == null) {
      hashing = crypto.hash().setup(algorithm.hash());
    }
    return hashing;
  }

  private byte[] hash() throws PsaException {
    byte[] hash = takesHash() ? givenHash.take() : hashing().finish();
    hashing = null;
    // The JDK takes an empty hash, which is the number zero.
    return hash.length == 0 ? new byte[1] : hash;
  }

  private void dropMessage() {
    Stream.of(signature, hashing).filter(Objects::nonNull).forEach(Operation::close);
    signature = null;
    hashing = null;
    givenHash.reset();
  }
}
