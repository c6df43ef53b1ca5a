package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.Scalar;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.LocalKey;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.sliced.Group;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Password-authenticated key exchange: EC J-PAKE and SPAKE2+ on P-256, P-384 and P-521. */
public final class Pakes {
  private static final Set<Curve> CURVES = EnumSet.of(Curve.P256, Curve.P384, Curve.P521);
  private static final Set<HashFunction> HASHES =
      EnumSet.of(HashFunction.SHA_256, HashFunction.SHA_384, HashFunction.SHA_512);

  private final PsaCrypto crypto;
  private final KeyMaker keys;

  Pakes(PsaCrypto crypto, KeyMaker keys) {
    this.crypto = crypto;
    this.keys = keys;
  }

  /**
   * Starts an exchange: {@code psa_pake_setup}.
   *
   * @param key permits {@code DERIVE} and the suite's algorithm. For J-PAKE it is a PASSWORD or
   *     PASSWORD_HASH; for SPAKE2+, a SPAKE2+ key pair or, for the verifier, public key
   */
  public PakeOperation setup(PsaKey key, PakeSuite suite) throws PsaException {
    return setup(key, suite, null);
  }

  /** Lets a test fix the ephemeral scalars, in the order of the outputs that use them. */
  PakeOperation setup(PsaKey key, PakeSuite suite, @Nullable Supplier<BigInteger> fixedScalars)
      throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (slot instanceof RemoteKey remote) {
      RemoteKey.Exchange exchange =
          remote.pake(suite.algorithm(), suite.family(), suite.bits(), suite.confirmed());
      return new PakeOperation(
          crypto,
          keys,
          slot,
          suite,
          exchange::close,
          parties -> new RemotePake(remote.keyring(), exchange, parties));
    }
    KeyData secret =
        ((LocalKey) slot)
            .forDerivation(KeyUsage.DERIVE, suite.algorithm(), (k, a) -> fit(k, suite));
    Group group = Group.of(curve(suite));
    Supplier<Scalar> scalars =
        fixedScalars == null
            ? () -> Scalar.random(group.curve())
            : () -> Scalar.reduce(group.curve(), fixedScalars.get().toByteArray());
    if (!isJpake(suite)) {
      return new PakeOperation(
          crypto,
          keys,
          slot,
          suite,
          secret::close,
          parties -> new Spake2Plus(group, crypto, suite, scalars, parties, secret));
    }
    Scalar password = Scalar.reduce(group.curve(), secret.bytes());
    secret.close();
    if (!password.isPrivateKey()) {
      throw Checks.invalid(
          "J-PAKE cannot use a password whose bytes amount to zero. Choose another.");
    }
    return new PakeOperation(
        crypto,
        keys,
        slot,
        suite,
        password::close,
        parties ->
            new Jpake(group, crypto.hash(), suite.algorithm().hash(), scalars, parties, password));
  }

  /**
   * Starts Thread's J-PAKE, whose two rounds are whole TLS messages. The role is CLIENT or SERVER.
   */
  public ThreadJpake thread(PsaKey password, PakeRole role) throws PsaException {
    return new ThreadJpake(setup(password, PakeSuite.THREAD), role);
  }

  static boolean isJpake(PakeSuite suite) {
    return Scheme.of(suite.algorithm().code()) == Scheme.JPAKE;
  }

  /** Returns the suite's curve, and refuses a suite that is not valid. */
  static Curve curve(PakeSuite suite) throws PsaException {
    Scheme scheme = Checks.scheme(suite.algorithm(), Algorithm.Category.PAKE);
    Curve curve = Curve.of(KeyAttributes.of(KeyType.eccKeyPair(suite.family()), suite.bits()));
    if (curve == null
        || !CURVES.contains(curve)
        || !HASHES.contains(Checks.hash(suite.algorithm()))) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "A PAKE must use P-256, P-384 or P-521 with SHA-256, SHA-384 or SHA-512, and not "
              + suite
              + ".");
    }
    if (scheme == Scheme.SPAKE2P_MATTER && curve != Curve.P256) {
      throw Checks.invalid("Matter's SPAKE2+ uses P-256 only.");
    }
    if (scheme == Scheme.JPAKE && suite.confirmed()) {
      throw Checks.invalid("J-PAKE does not confirm its key. Use a suite that is not confirmed.");
    }
    return curve;
  }

  static void fit(KeyAttributes key, PakeSuite suite) throws PsaException {
    Curve curve = curve(suite);
    KeyType type = key.type();
    Checks.fits(
        isJpake(suite)
            ? type.equals(KeyType.PASSWORD) || type.equals(KeyType.PASSWORD_HASH)
            : type.publicKey().equals(KeyType.spake2pPublicKey(curve.family()))
                && key.bits() == curve.bits(),
        key,
        suite.algorithm());
  }
}
