package io.psa4j.internal.jca.signature;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.HashOperation;
import io.psa4j.crypto.MessageOperation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.crypto.SignOperation;
import io.psa4j.crypto.Signatures;
import io.psa4j.crypto.VerifyOperation;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.jca.common.HeldInput;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.GeneralSecurityException;
import java.security.Signature;
import java.security.SignatureException;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.DigestInfo;
import org.jspecify.annotations.Nullable;

/** Signs or verifies one message after another. */
interface SignatureSession {
  void update(byte[] input, int offset, int length) throws GeneralSecurityException;

  byte[] sign() throws GeneralSecurityException;

  /**
   * Returns false, or fails with {@code INVALID_SIGNATURE}, if the signature is not the message's.
   */
  boolean verify(byte[] signature) throws GeneralSecurityException;

  /** Checks the key's policy, and returns a session that is ready. */
  static SignatureSession start(
      PsaCrypto crypto, PsaKey key, SignatureForm.Choice choice, boolean signing)
      throws PsaException {
    Algorithm algorithm = choice.algorithm();
    if (algorithm.equals(Algorithm.ECDSA_ANY)
        || algorithm.equals(Algorithm.RSA_PKCS1V15_SIGN_RAW)) {
      crypto.checkKeyUsage(key, algorithm, signing ? KeyUsage.SIGN_HASH : KeyUsage.VERIFY_HASH);
      return new OnHash(crypto.signature(), key, algorithm, new HeldInput(OnHash.TOO_LONG));
    }
    if (!signing && Scheme.of(algorithm.code()) == Scheme.RSA_PKCS1V15_SIGN) {
      crypto.checkKeyUsage(key, algorithm, KeyUsage.VERIFY_HASH);
      return new Pkcs1Verification(crypto, key, algorithm);
    }
    OnMessage session = new OnMessage(crypto.signature(), key, choice, signing);
    session.operation();
    return session;
  }

  /** The usual case. */
  final class OnMessage implements SignatureSession {
    private final Signatures signatures;
    private final PsaKey key;
    private final SignatureForm.Choice choice;
    private final boolean signing;
    private @Nullable MessageOperation operation;

    private OnMessage(
        Signatures signatures, PsaKey key, SignatureForm.Choice choice, boolean signing) {
      this.signatures = signatures;
      this.key = key;
      this.choice = choice;
      this.signing = signing;
    }

    private MessageOperation operation() throws PsaException {
      if (operation == null) {
        operation =
            signing
                ? signatures.signSetup(key, choice.algorithm())
                : signatures.verifySetup(key, choice.algorithm());
        if (choice.context().length > 0) {
          operation.setContext(choice.context());
        }
      }
      return operation;
    }

    private MessageOperation take() throws PsaException {
      MessageOperation taken = operation();
      operation = null;
      return taken;
    }

    @Override
    public void update(byte[] input, int offset, int length) throws PsaException {
      operation().update(input, offset, length);
    }

    @Override
    public byte[] sign() throws PsaException {
      return ((SignOperation) take()).finish();
    }

    @Override
    public boolean verify(byte[] signature) throws PsaException {
      ((VerifyOperation) take()).finish(signature);
      return true;
    }
  }

  /** The NONEwith names, whose input is a hash. */
  record OnHash(Signatures signatures, PsaKey key, Algorithm algorithm, HeldInput hash)
      implements SignatureSession {
    /** The length of the largest RSA modulus. ECDSA reads no more than the first 66 bytes. */
    private static final int TOO_LONG = 2048;

    @Override
    public void update(byte[] input, int offset, int length) {
      hash.add(input, offset, length);
    }

    /** For ECDSA the JDK takes an empty hash, which is the number zero. */
    private byte[] take() {
      return hash.size() == 0 && algorithm.equals(Algorithm.ECDSA_ANY) ? new byte[1] : hash.take();
    }

    @Override
    public byte[] sign() throws PsaException {
      return signatures.signHash(key, algorithm, take());
    }

    @Override
    public boolean verify(byte[] signature) throws PsaException {
      signatures.verifyHash(key, algorithm, take(), signature);
      return true;
    }
  }

  /**
   * Like the JDK, this also takes a DigestInfo whose NULL parameter is left out. A JCA public key
   * is always a plain one, so no policy stands against the second, raw check.
   */
  final class Pkcs1Verification implements SignatureSession {
    private final PsaCrypto crypto;
    private final PsaKey key;
    private final Algorithm algorithm;
    private HashOperation hashing;

    private Pkcs1Verification(PsaCrypto crypto, PsaKey key, Algorithm algorithm)
        throws PsaException {
      this.crypto = crypto;
      this.key = key;
      this.algorithm = algorithm;
      this.hashing = crypto.hash().setup(algorithm.hash());
    }

    @Override
    public void update(byte[] input, int offset, int length) throws PsaException {
      hashing.update(input, offset, length);
    }

    @Override
    public byte[] sign() throws SignatureException {
      throw new SignatureException("The Signature is set up to verify. Call initSign.");
    }

    @Override
    public boolean verify(byte[] signature) throws PsaException {
      byte[] hash = hashing.finish();
      hashing = crypto.hash().setup(algorithm.hash());
      try {
        crypto.signature().verifyHash(key, algorithm, hash, signature);
      } catch (PsaException e) {
        if (e.status() != Status.INVALID_SIGNATURE) {
          throw e;
        }
        String oid = requireNonNull(requireNonNull(HashFunction.in(algorithm.code())).oid());
        byte[] withoutNull =
            Der.encode(
                new DigestInfo(new AlgorithmIdentifier(new ASN1ObjectIdentifier(oid)), hash));
        crypto.signature().verifyHash(key, Algorithm.RSA_PKCS1V15_SIGN_RAW, withoutNull, signature);
      }
      return true;
    }
  }

  /** The next provider's signature, which serves a plain key. */
  record Other(Signature signature) implements SignatureSession {
    @Override
    public void update(byte[] input, int offset, int length) throws SignatureException {
      signature.update(input, offset, length);
    }

    @Override
    public byte[] sign() throws SignatureException {
      return signature.sign();
    }

    @Override
    public boolean verify(byte[] bytes) throws SignatureException {
      return signature.verify(bytes);
    }
  }
}
