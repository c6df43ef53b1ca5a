package io.psa4j.crypto;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.EccFormat;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.Scalar;
import io.psa4j.internal.sliced.Group;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.bouncycastle.math.ec.ECPoint;
import org.jspecify.annotations.Nullable;

/** SPAKE2+ as RFC 9383 has it, and with the earlier key schedule that Matter keeps. */
final class Spake2Plus implements PakeProtocol.Local {
  /** The points M and N of RFC 9383, section 4, compressed. */
  private static final Map<Curve, List<String>> POINTS =
      Map.of(
          Curve.P256,
          List.of(
              "02886e2f97ace46e55ba9dd7242579f2993b64e16ef3dcab95afd497333d8fa12f",
              "03d8bbd6c639c62937b04d997f38c3770719c629d7014d49a24b4f98baa1292b49"),
          Curve.P384,
          List.of(
              "030ff0895ae5ebf6187080a82d82b42e2765e3b2f8749c7e05eba366434b363d3dc36f15314739074d2eb8613fceec2853",
              "02c72cf2e390853a1c1c4ad816a62fd15824f56078918f43f922ca21518f9c543bb252c5490214cf9aa3f0baab4b665c10"),
          Curve.P521,
          List.of(
              "02003f06f38131b2ba2600791e82488e8d20ab889af753a41806c5db18d37d85608cfae06b82e4a72cd744c719193562a653ea1f119eef9356907edc9b56979962d7aa",
              "0200c7924b9ec017f3094562894336a53c50167ba8c5963876880542bc669e494b2532d76c5b53dfb349fdf69154b9e0048c58a42e8ed04cef052a3bc349d95575cd25"));

  private static final Map<Curve, List<ECPoint>> DECODED = new ConcurrentHashMap<>();

  private record Move(boolean output, PakeStep step) {}

  private static final List<Move> PROVER =
      List.of(
          new Move(true, PakeStep.KEY_SHARE), new Move(false, PakeStep.KEY_SHARE),
          new Move(false, PakeStep.CONFIRM), new Move(true, PakeStep.CONFIRM));

  private final Group group;
  private final PsaCrypto crypto;
  private final PakeSuite suite;
  private final Supplier<Scalar> scalars;
  private final Parties parties;
  private final KeyData key;
  private final boolean prover;
  private final List<ECPoint> masks;

  private int moves;
  private @Nullable Scalar ephemeral;
  private byte[] z = {};
  private byte[] ourShare = {};
  private byte[] theirShare = {};
  private byte[] ourConfirmation = {};
  private byte[] theirConfirmation = {};
  private byte[] shared = {};

  /** Takes over the key's bytes. */
  Spake2Plus(
      Group group,
      PsaCrypto crypto,
      PakeSuite suite,
      Supplier<Scalar> scalars,
      Parties parties,
      KeyData key) {
    this.group = group;
    this.crypto = crypto;
    this.suite = suite;
    this.scalars = scalars;
    this.parties = parties;
    this.key = key;
    this.prover = parties.role() == PakeRole.CLIENT;
    this.masks =
        DECODED.computeIfAbsent(
            group.curve(),
            curve ->
                requireNonNull(POINTS.get(curve)).stream()
                    .map(
                        hex -> requireNonNull(EccFormat.point(curve, HexFormat.of().parseHex(hex))))
                    .toList());
  }

  private int moveCount() {
    return suite.confirmed() ? PROVER.size() : 2;
  }

  /** The verifier's moves mirror the prover's. */
  @Override
  public boolean expects(boolean output, PakeStep step) {
    return moves < moveCount() && PROVER.get(moves).equals(new Move(output == prover, step));
  }

  @Override
  public Plan.Later<byte[]> output(Plan plan, PakeStep step) {
    moves++;
    if (step == PakeStep.CONFIRM) {
      return plan.then(() -> ourConfirmation.clone());
    }
    Plan.Later<ECPoint> share =
        group.secretSum(
            plan,
            new Group.Term(ephemeral(plan), null),
            new Group.Term(keyPart(plan, 0), () -> masks.get(prover ? 0 : 1)));
    plan.then(() -> ourShare = PakeProtocol.finite(share.get()).getEncoded(false));
    if (!prover) {
      agree(plan, verifiersV(plan));
    }
    return () -> ourShare.clone();
  }

  @Override
  public void input(Plan plan, PakeStep step, byte[] bytes) {
    moves++;
    if (step == PakeStep.CONFIRM) {
      plan.then(
          () -> {
            if (bytes.length != theirConfirmation.length) {
              throw Checks.invalid(
                  "A confirmation has "
                      + theirConfirmation.length
                      + " bytes, not "
                      + bytes.length
                      + ". End the exchange.");
            }
            if (!MessageDigest.isEqual(theirConfirmation, bytes)) {
              throw notConfirmed();
            }
            return true;
          });
      return;
    }
    theirShare = bytes;
    Plan.Later<ECPoint> share = plan.then(() -> PakeProtocol.point(group, bytes));
    Plan.Later<ECPoint> product = timesUnmasked(plan, ephemeral(plan), share);
    // The cofactor is 1, so Z is at infinity just when the share is only its mask.
    plan.then(() -> z = PakeProtocol.finite(product.get()).getEncoded(false));
    if (prover) {
      agree(plan, timesUnmasked(plan, keyPart(plan, 1), share));
    }
  }

  private PsaException notConfirmed() {
    boolean matter = suite.algorithm().equals(Algorithm.SPAKE2P_MATTER);
    return new PsaException(
        Status.INVALID_SIGNATURE,
        matter && parties.context() == null
            ? "The peer's confirmation does not match, and this side set no context, which Matter's"
                + " devices have. Set the peer's context before the first step. If the peer has"
                + " none either, check the passcode."
            : "The peer's confirmation does not match. Check that both sides have the same"
                + " password, context and identities, and start a new exchange.");
  }

  /** Returns x or y, which this party's first move draws. */
  private Plan.Later<Scalar> ephemeral(Plan plan) {
    if (moves == 1) {
      plan.then(() -> ephemeral = scalars.get());
    }
    return () -> requireNonNull(ephemeral);
  }

  /** Returns w0 or w1. */
  private Plan.Later<Scalar> keyPart(Plan plan, int index) {
    Curve curve = group.curve();
    return plan.thenScalar(() -> Scalar.read(curve, key.bytes(), index * curve.privateLength()));
  }

  /**
   * Computes k (share - w0 mask) as k share - (k w0) mask. The difference is never formed: it would
   * depend on the password alone, and be the same each time that a share is replayed.
   */
  private Plan.Later<ECPoint> timesUnmasked(
      Plan plan, Plan.Later<Scalar> k, Plan.Later<ECPoint> share) {
    Plan.Later<Scalar> w0 = keyPart(plan, 0);
    Plan.Later<Scalar> factor = plan.thenScalar(() -> k.get().negatedTimes(w0.get()));
    return group.secretSum(
        plan, new Group.Term(k, share), new Group.Term(factor, () -> masks.get(prover ? 1 : 0)));
  }

  /** Computes y L, with no table of L, which depends on the password alone. */
  private Plan.Later<ECPoint> verifiersV(Plan plan) {
    Plan.Later<Scalar> y = ephemeral(plan);
    if (key.type().isKeyPair()) {
      Plan.Later<Scalar> w1 = keyPart(plan, 1);
      return group.timesGenerator(plan, plan.thenScalar(() -> y.get().times(w1.get())));
    }
    return group.timesSecretPoint(plan, y, this::pointL);
  }

  /** The import checked that L is on the curve. To check it again would repeat that arithmetic. */
  private ECPoint pointL() {
    int length = group.curve().privateLength();
    return group
        .generator()
        .getCurve()
        .createPoint(
            new BigInteger(1, key.bytes(), length + 1, length),
            new BigInteger(1, key.bytes(), 2 * length + 1, length));
  }

  private void agree(Plan plan, Plan.Later<ECPoint> v) {
    Plan.Later<byte[]> encodedV = plan.thenSecret(() -> v.get().getEncoded(false));
    Plan.Later<byte[]> w0 =
        plan.thenSecret(() -> Arrays.copyOf(key.bytes(), group.curve().privateLength()));
    Plan.Later<byte[]> main = plan.thenSecret(() -> hashTranscript(encodedV.get(), w0.get()));
    plan.then(() -> schedule(main.get()));
  }

  private byte[] hashTranscript(byte[] v, byte[] w0) throws PsaException {
    List<byte[]> parts = new ArrayList<>();
    if (parties.context() != null) {
      parts.add(parties.context());
    }
    parts.addAll(
        prover ? List.of(parties.user(), parties.peer()) : List.of(parties.peer(), parties.user()));
    masks.forEach(point -> parts.add(point.getEncoded(false)));
    parts.addAll(prover ? List.of(ourShare, theirShare) : List.of(theirShare, ourShare));
    parts.addAll(List.of(z, v, w0));
    HashOperation transcript = crypto.hash().setup(suite.algorithm().hash());
    for (byte[] part : parts) {
      transcript.update(
          ByteBuffer.allocate(Long.BYTES)
              .order(ByteOrder.LITTLE_ENDIAN)
              .putLong(part.length)
              .array());
      transcript.update(part);
    }
    Secrets.wipe(z);
    return transcript.finish();
  }

  /** Derives the shared key and both confirmations, and wipes the transcript's hash. */
  private boolean schedule(byte[] main) throws PsaException {
    Scheme scheme = Scheme.of(suite.algorithm().code());
    boolean matter = scheme == Scheme.SPAKE2P_MATTER;
    int half = main.length / 2;
    int keyLength = scheme == Scheme.SPAKE2P_HMAC ? main.length : 16;
    byte[] seed = Arrays.copyOf(main, matter ? half : main.length);
    byte[] keys = hkdf(seed, "ConfirmationKeys", 2 * keyLength);
    shared =
        matter ? Arrays.copyOfRange(main, half, main.length) : hkdf(main, "SharedKey", main.length);
    int ours = prover ? 0 : keyLength;
    ourConfirmation = mac(scheme, Arrays.copyOfRange(keys, ours, ours + keyLength), theirShare);
    theirConfirmation =
        mac(scheme, Arrays.copyOfRange(keys, keyLength - ours, 2 * keyLength - ours), ourShare);
    List.of(seed, keys, main).forEach(Secrets::wipe);
    return true;
  }

  private byte[] hkdf(byte[] secret, String info, int length) throws PsaException {
    try (DerivationOperation hkdf =
        crypto.keyDerivation().setup(Algorithm.hkdf(suite.algorithm().hash()))) {
      hkdf.input(DerivationInput.SECRET, secret);
      hkdf.input(DerivationInput.INFO, info.getBytes(US_ASCII));
      return hkdf.outputBytes(length);
    }
  }

  private byte[] mac(Scheme scheme, byte[] secret, byte[] message) throws PsaException {
    boolean cmac = scheme == Scheme.SPAKE2P_CMAC;
    Algorithm algorithm = cmac ? Algorithm.CMAC : Algorithm.hmac(suite.algorithm().hash());
    PsaKey macKey =
        crypto.importKey(
            KeyAttributes.of(cmac ? KeyType.AES : KeyType.HMAC)
                .withUsage(KeyUsage.SIGN_MESSAGE)
                .withAlgorithm(algorithm),
            secret);
    try {
      return crypto.mac().compute(macKey, algorithm, message);
    } finally {
      Secrets.wipe(secret);
      crypto.destroyKey(macKey);
    }
  }

  @Override
  public boolean hasSecret() {
    return moves == moveCount();
  }

  @Override
  public Plan.Later<byte[]> secret(Plan plan) {
    return () -> shared.clone();
  }

  @Override
  public void wipe() {
    key.close();
    if (ephemeral != null) {
      ephemeral.close();
    }
    List.of(z, shared, ourConfirmation, theirConfirmation).forEach(Secrets::wipe);
  }
}
