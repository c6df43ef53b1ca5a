package io.psa4j.conformance.bench;

import static org.bouncycastle.util.Arrays.concatenate;
import static org.bouncycastle.util.BigIntegers.asUnsignedByteArray;

import io.psa4j.PsaException;
import io.psa4j.crypto.PakeOperation;
import io.psa4j.crypto.PakeRole;
import io.psa4j.crypto.PakeStep;
import io.psa4j.crypto.PakeSuite;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.crypto.ThreadJpake;
import io.psa4j.internal.format.Spake2pFormat;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.List;
import java.util.concurrent.Callable;

/** The PAKE steps that {@link TimingBenchmark} times. The peer's message is always the same. */
final class PakeSubjects {
  private static final KeyAttributes PAIR =
      KeyAttributes.of(KeyType.spake2pKeyPair(EccFamily.SECP_R1), 256)
          .withUsage(KeyUsage.DERIVE)
          .withAlgorithm(Algorithm.SPAKE2P_MATTER);
  private static final KeyAttributes PASSWORD =
      KeyAttributes.of(KeyType.PASSWORD)
          .withUsage(KeyUsage.DERIVE)
          .withAlgorithm(PakeSuite.THREAD.algorithm());

  private final PsaCrypto crypto;
  private final byte[] share;
  private final byte[] roundOne;

  PakeSubjects(PsaCrypto crypto, byte[] share) throws PsaException {
    this.crypto = crypto;
    this.share = share.clone();
    try (ThreadJpake peer =
        crypto.pake().thread(crypto.importKey(PASSWORD, new byte[] {1}), PakeRole.CLIENT)) {
      this.roundOne = peer.writeRound();
    }
  }

  /** Times Z, V and the keys. The secret is both w0 and w1. */
  Callable<Object> client(BigInteger secret) throws PsaException {
    PakeOperation pake = crypto.pake().setup(pair(secret), PakeSuite.MATTER);
    pake.setRole(PakeRole.CLIENT);
    pake.output(PakeStep.KEY_SHARE);
    return () -> pake.startInput(PakeStep.KEY_SHARE, share).finish();
  }

  /** Times all that a device with a verifier does before it answers. */
  Callable<Object> server(BigInteger secret) throws PsaException {
    PsaKey verifier =
        crypto.importKey(
            PAIR.withType(PAIR.type().publicKey()), crypto.exportPublicKey(pair(secret)));
    PakeOperation pake = crypto.pake().setup(verifier, PakeSuite.MATTER);
    pake.setRole(PakeRole.SERVER);
    return () -> {
      pake.input(PakeStep.KEY_SHARE, share);
      return pake.output(PakeStep.KEY_SHARE);
    };
  }

  /**
   * Times the reduction alone, which PBKDF2 would swamp. The secret's square stands in for each
   * half of PBKDF2's output, so that 1 stays 1 and any other fills the 40 bytes.
   */
  static Callable<Object> reduction(BigInteger secret) {
    byte[] half = asUnsignedByteArray(40, secret.pow(2).mod(BigInteger.ONE.shiftLeft(320)));
    var halves = List.of(half, half.clone()).iterator();
    return () -> Spake2pFormat.INSTANCE.draw(PAIR, length -> halves.next());
  }

  Callable<Object> jpakeSetup(BigInteger secret) throws PsaException {
    PsaKey password = password(secret);
    return () -> crypto.pake().setup(password, PakeSuite.THREAD);
  }

  /** Times the one message that depends on the password: a share and its proof. */
  Callable<Object> jpakeRoundTwo(BigInteger secret) throws PsaException {
    ThreadJpake jpake = crypto.pake().thread(password(secret), PakeRole.SERVER);
    jpake.readRound(roundOne);
    jpake.writeRound();
    return jpake::writeRound;
  }

  private PsaKey pair(BigInteger secret) throws PsaException {
    byte[] bytes = asUnsignedByteArray(32, secret);
    return crypto.importKey(PAIR, concatenate(bytes, bytes));
  }

  private PsaKey password(BigInteger secret) throws PsaException {
    return crypto.importKey(PASSWORD, asUnsignedByteArray(32, secret));
  }
}
