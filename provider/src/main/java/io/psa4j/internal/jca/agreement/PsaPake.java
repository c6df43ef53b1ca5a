package io.psa4j.internal.jca.agreement;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PakeOperation;
import io.psa4j.crypto.PakeRole;
import io.psa4j.crypto.PakeStep;
import io.psa4j.crypto.PakeSuite;
import io.psa4j.crypto.ThreadJpake;
import io.psa4j.engine.Interruptible;
import io.psa4j.engine.Pake;
import io.psa4j.engine.PakeParameterSpec;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.JdkKeys;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.HashNames;
import io.psa4j.internal.jca.common.Slices;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/** J-PAKE and SPAKE2+. */
public final class PsaPake extends Pake {
  private final Backend backend;

  /** The algorithm, whose hash is still open unless it is Matter's. */
  private final Algorithm family;

  private final boolean jpake;
  private @Nullable PakeOperation steps;
  private @Nullable ThreadJpake rounds;

  /** This engine's own copy of a plain key. */
  private @Nullable KeySlot imported;

  public PsaPake(Backend backend, Algorithm family) {
    this.backend = backend;
    this.family = family;
    this.jpake = Scheme.of(family.code()) == Scheme.JPAKE;
  }

  @Override
  public void init(Key given, AlgorithmParameterSpec parameters)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    close();
    if (!(parameters instanceof PakeParameterSpec spec)) {
      throw Failures.wrongSpec(parameters, "a PakeParameterSpec");
    }
    try {
      start(accept(given), spec);
    } catch (InvalidKeyException | InvalidAlgorithmParameterException e) {
      close();
      throw e;
    }
  }

  private PsaKey accept(Key given) throws InvalidKeyException {
    if (!(given instanceof SecretKey)) {
      throw Failures.invalidKey("A PAKE needs a SecretKey.");
    }
    if (given instanceof KeyHandle handle) {
      return handle;
    }
    try {
      imported =
          backend.importPlain(
              given, jpake ? KeyType.PASSWORD : KeyType.spake2pKeyPair(EccFamily.SECP_R1), null);
      return imported;
    } catch (PsaException e) {
      throw Failures.invalidKey(e);
    }
  }

  private void start(PsaKey key, PakeParameterSpec spec)
      throws InvalidKeyException, InvalidAlgorithmParameterException {
    PakeSuite suite = suite(key.attributes(), spec);
    boolean thread = jpake && spec.role() != PakeRole.NONE;
    if (thread
        && (!suite.equals(PakeSuite.THREAD)
            || spec.user().isPresent()
            || spec.context().isPresent())) {
      throw Failures.invalidParameters(
          "With a role, J-PAKE is Thread's, which fixes the curve, the hash and the identities. To"
              + " choose them, use the role NONE.");
    }
    if (jpake && !thread && (spec.user().isEmpty() || spec.context().isPresent())) {
      throw Failures.invalidParameters(
          "Without a role, J-PAKE needs two identities, and has no context.");
    }
    try {
      if (thread) {
        rounds = backend.crypto().pake().thread(key, spec.role());
      } else {
        steps = backend.crypto().pake().setup(key, suite);
        introduce(steps, spec);
      }
    } catch (PsaException e) {
      if (steps != null || e.status() == Status.NOT_SUPPORTED) {
        throw Failures.invalidParameters(e);
      }
      throw Failures.invalidKey(e);
    }
  }

  private static void introduce(PakeOperation operation, PakeParameterSpec spec)
      throws PsaException {
    operation.setRole(spec.role());
    if (spec.user().isPresent()) {
      operation.setUser(spec.user().orElseThrow());
      operation.setPeer(spec.peer().orElseThrow());
    }
    if (spec.context().isPresent()) {
      operation.setContext(spec.context().orElseThrow());
    }
  }

  private PakeSuite suite(KeyAttributes key, PakeParameterSpec spec)
      throws InvalidAlgorithmParameterException {
    EccFamily curves = EccFamily.SECP_R1;
    int bits = key.type().spake2pFamily().isPresent() ? key.bits() : 256;
    if (spec.curve().isPresent()) {
      Curve curve =
          JdkKeys.curveOf(spec.curve().orElseThrow())
              .orElseThrow(
                  () ->
                      Failures.invalidParameters(
                          "The curve is not known. Use secp256r1, secp384r1 or secp521r1."));
      curves = curve.family();
      bits = curve.bits();
    }
    return new PakeSuite(algorithm(key, spec, bits), curves, bits, !jpake && spec.confirmation());
  }

  private Algorithm algorithm(KeyAttributes key, PakeParameterSpec spec, int bits)
      throws InvalidAlgorithmParameterException {
    Scheme scheme = Scheme.of(family.code());
    Algorithm policy = key.algorithm();
    Algorithm hash;
    if (spec.digest().isPresent()) {
      hash = HashNames.find(spec.digest().orElseThrow());
    } else if (Scheme.of(policy.code()) == scheme && !policy.isWildcard()) {
      return policy;
    } else {
      hash = bits == 256 || scheme == Scheme.SPAKE2P_MATTER ? Algorithm.SHA_256 : Algorithm.SHA_512;
    }
    if (hash == null || (scheme == Scheme.SPAKE2P_MATTER && !hash.equals(Algorithm.SHA_256))) {
      throw Failures.invalidParameters(
          "The hash must be SHA-256, SHA-384 or SHA-512, and for Matter SHA-256.");
    }
    if (scheme == Scheme.SPAKE2P_MATTER) {
      return family;
    }
    return jpake
        ? Algorithm.jpake(hash)
        : scheme == Scheme.SPAKE2P_CMAC ? Algorithm.spake2pCmac(hash) : Algorithm.spake2pHmac(hash);
  }

  @Override
  public Interruptible<byte[]> startOutput(PakeStep step) throws PsaException {
    return Slices.of(this, require(steps).startOutput(step));
  }

  @Override
  public Interruptible<Boolean> startInput(PakeStep step, byte[] bytes) throws PsaException {
    return Slices.of(this, require(steps).startInput(step, bytes));
  }

  @Override
  public Interruptible<byte[]> startWriteRound() throws PsaException {
    return Slices.of(this, require(rounds).startWriteRound());
  }

  @Override
  public Interruptible<Boolean> startReadRound(byte[] message) throws PsaException {
    return Slices.of(this, require(rounds).startReadRound(message));
  }

  @Override
  public Interruptible<SecretKey> startGenerateSecret(KeyAttributes attributes)
      throws PsaException {
    return Slices.of(
        this,
        rounds != null
            ? rounds.startSharedKey(attributes)
            : require(steps).startSharedKey(attributes),
        JcaKeys::secret);
  }

  private <T> T require(@Nullable T exchange) throws PsaException {
    if (exchange == null) {
      String cause =
          steps != null
              ? "Only J-PAKE with a role has rounds; use output and input."
              : rounds != null
                  ? "J-PAKE with a role has no steps; use writeRound and readRound."
                  : "There is no exchange.";
      close();
      throw new PsaException(Status.BAD_STATE, cause + " Call init.");
    }
    return exchange;
  }

  @Override
  public void close() {
    if (steps != null) {
      steps.close();
    }
    if (rounds != null) {
      rounds.close();
    }
    KeySlot copy = imported;
    steps = null;
    rounds = null;
    imported = null;
    try {
      if (copy != null) {
        copy.destroy();
      }
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }
}
