package io.psa4j.internal.jca.signature;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.Sizes;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.EcdsaDer;
import io.psa4j.internal.jca.common.HashNames;
import io.psa4j.internal.jca.common.KeyPairKind;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.provider.spec.PsaContextSpec;
import java.security.SignatureException;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.EdDSAParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.jspecify.annotations.Nullable;

/**
 * What a JCA signature name stands for.
 *
 * @param algorithm the algorithm without parameters; for RSASSA-PSS, which needs them, a wildcard
 * @param der whether r and s are wrapped in DER, where PSA puts them side by side
 * @param kind the keys that the name admits
 */
public record SignatureForm(Algorithm algorithm, boolean der, KeyPairKind kind) {
  /** The one bit in which a deterministic scheme differs from its randomized twin. */
  private static final int DETERMINISTIC = 0x100;

  private static final Set<Scheme> RANDOMIZED =
      EnumSet.of(
          Scheme.ECDSA, Scheme.ML_DSA, Scheme.HASH_ML_DSA, Scheme.SLH_DSA, Scheme.HASH_SLH_DSA);

  /** What the name, the key and the parameters come to. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Choice(Algorithm algorithm, byte[] context) {
    Choice(Algorithm algorithm) {
      this(algorithm, new byte[0]);
    }

    /**
     * Starts something with this choice or, if a policy forbids that, with its deterministic twin.
     */
    <T> T orDeterministic(Start<T> start) throws PsaException {
      try {
        return start.with(this);
      } catch (PsaException refusal) {
        if (refusal.status() != Status.NOT_PERMITTED
            || !RANDOMIZED.contains(Scheme.of(algorithm.code()))) {
          throw refusal;
        }
        try {
          return start.with(
              new Choice(Algorithm.fromCode(algorithm.code() | DETERMINISTIC), context));
        } catch (PsaException e) {
          throw refusal;
        }
      }
    }
  }

  interface Start<T> {
    T with(Choice choice) throws PsaException;
  }

  /** Returns whether the JDK has the name, and its answer rests on the whole message. */
  boolean isTheJdks() {
    HashFunction hash = HashFunction.in(algorithm.code());
    return switch (Scheme.of(algorithm.code())) {
      case ECDSA, RSA_PKCS1V15_SIGN -> hash != null && hash != HashFunction.RIPEMD160;
      case RSA_PSS -> algorithm.isWildcard();
      default -> algorithm.equals(Algorithm.PURE_EDDSA);
    };
  }

  boolean isPss() {
    return Scheme.of(algorithm.code()) == Scheme.RSA_PSS;
  }

  /** Returns the parameters that a name such as SHA256withRSAandMGF1 implies, or null. */
  @Nullable PSSParameterSpec impliedParameters() {
    if (!isPss() || algorithm.isWildcard()) {
      return null;
    }
    HashFunction hash = requireNonNull(HashFunction.in(algorithm.code()));
    return new PSSParameterSpec(
        hash.jcaName(),
        "MGF1",
        new MGF1ParameterSpec(hash.jcaName()),
        hash.length(),
        PSSParameterSpec.TRAILER_FIELD_BC);
  }

  /** Returns whether some provider takes a spec of this class for this name. */
  boolean mayTake(@Nullable AlgorithmParameterSpec spec) {
    if (isPss()) {
      return spec instanceof PSSParameterSpec pss
          && (algorithm.isWildcard()
              || algorithm.hash().equals(HashNames.find(pss.getDigestAlgorithm())));
    }
    return spec == null
        || switch (kind.algorithm()) {
          case "EC" -> spec instanceof ECParameterSpec;
          case "EdDSA" -> spec instanceof EdDSAParameterSpec;
          // The JDK has no class for their context, so each provider has its own.
          case "ML-DSA", "SLH-DSA" -> true;
          default -> false;
        };
  }

  /** Returns what a key and a spec that {@link #mayTake} choose. */
  Choice choose(KeyAttributes key, @Nullable AlgorithmParameterSpec spec) throws PsaException {
    if (spec == null) {
      return new Choice(algorithm);
    }
    if (spec instanceof PSSParameterSpec pss) {
      return new Choice(pss(key, pss));
    }
    if (spec instanceof EdDSAParameterSpec edwards) {
      return edwards(key, edwards);
    }
    if (spec instanceof ECParameterSpec) {
      if (!KeyPairKind.isOwnCurve(spec, key)) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "The parameters name another curve than the key's. Leave them out.");
      }
      return new Choice(algorithm);
    }
    if (spec instanceof PsaContextSpec psa) {
      return new Choice(algorithm, psa.context());
    }
    throw new PsaException(
        Status.NOT_SUPPORTED, "psa4j does not know these parameters. Give a PsaContextSpec.");
  }

  private static Choice edwards(KeyAttributes key, EdDSAParameterSpec spec) {
    boolean small = Curve.of(key) == Curve.ED25519;
    byte[] context = spec.getContext().orElse(new byte[0]);
    if (spec.isPrehash()) {
      return new Choice(small ? Algorithm.ED25519PH : Algorithm.ED448PH, context);
    }
    // Ed25519 with an empty context is not pure Ed25519, whereas Ed448 always has a context.
    boolean pure = small ? spec.getContext().isEmpty() : context.length == 0;
    return new Choice(pure ? Algorithm.PURE_EDDSA : Algorithm.EDDSA_CTX, context);
  }

  private static Algorithm pss(KeyAttributes key, PSSParameterSpec spec) throws PsaException {
    Algorithm hash = HashNames.find(spec.getDigestAlgorithm());
    if (hash == null
        || !hash.equals(HashNames.ofMask(spec.getMGFAlgorithm(), spec.getMGFParameters()))
        || spec.getSaltLength() != Sizes.hashLength(hash)
        || spec.getTrailerField() != PSSParameterSpec.TRAILER_FIELD_BC) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "PSA has no PSS with these parameters. Use one hash for the message and MGF1, and a salt"
              + " as long as that hash.");
    }
    // PSA would shorten the salt, and the signature would not be what the parameters say.
    if ((key.bits() + 6) / 8 < 2 * spec.getSaltLength() + 2) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A "
              + key.bits()
              + "-bit key has no room for PSS with "
              + hash
              + " and this salt. Use a shorter hash or a larger key.");
    }
    // Both sign alike, and a policy may name either.
    boolean anySalt =
        Stream.of(key.algorithm(), key.secondAlgorithm())
            .anyMatch(
                policy ->
                    policy.equals(Algorithm.rsaPssAnySalt(hash))
                        || policy.equals(Algorithm.rsaPssAnySalt(Algorithm.ANY_HASH)));
    return anySalt ? Algorithm.rsaPssAnySalt(hash) : Algorithm.rsaPss(hash);
  }

  @Override
  public String toString() {
    return algorithm + (der ? " in DER" : "");
  }

  /** Returns a PSA signature in this form. */
  byte[] encode(byte[] signature) {
    return der ? EcdsaDer.encode(signature) : signature;
  }

  /** Returns a signature in PSA's form. One whose numbers are out of range comes back empty. */
  byte[] decode(byte[] signature, KeyAttributes key) throws SignatureException {
    if (!der) {
      return signature;
    }
    byte[] plain = EcdsaDer.decode(signature, requireNonNull(Curve.of(key)).privateLength());
    if (plain != null) {
      return plain;
    }
    try {
      Der.parse(signature, unused -> StandardDSAEncoding.INSTANCE.decode(null, signature));
    } catch (PsaException e) {
      throw new SignatureException("The signature is not two numbers in DER.", e);
    }
    // They are numbers, but too long for the curve.
    return new byte[0];
  }
}
