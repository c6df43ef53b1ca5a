package io.psa4j.conformance.vectors.known;

import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DERIVE;
import static io.psa4j.keys.KeyUsage.EXPORT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.FixedScalars;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.PakeOperation;
import io.psa4j.crypto.PakeRole;
import io.psa4j.crypto.PakeStep;
import io.psa4j.crypto.PakeSuite;
import io.psa4j.crypto.ThreadJpake;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;

/** Whole exchanges. Each party is run alone against the other's recorded messages. */
final class PakeAnswers {
  private static final List<PakeStep> PROVEN_SHARE =
      List.of(PakeStep.KEY_SHARE, PakeStep.ZK_PUBLIC, PakeStep.ZK_PROOF);

  private PakeAnswers() {}

  private static PakeSuite suite(Fields f, Algorithm algorithm) {
    return PakeSuite.of(
        algorithm, EccFamily.SECP_R1, Integer.parseInt(f.text("curve").substring(1)));
  }

  private static BigInteger scalar(Fields f, String name) {
    return new BigInteger(f.text(name), 16);
  }

  static void spake2plus(Trial t, Fields f) throws Exception {
    Algorithm hash = f.hash("hash");
    spake2plus(
        t,
        f,
        f.is("mac", "HMAC") ? Algorithm.spake2pHmac(hash) : Algorithm.spake2pCmac(hash),
        f.bytes("K_shared"));
  }

  static void matter(Trial t, Fields f) throws Exception {
    spake2plus(t, f, Algorithm.SPAKE2P_MATTER, f.bytes("Ke"));
  }

  private static void spake2plus(Trial t, Fields f, Algorithm algorithm, byte[] secret)
      throws Exception {
    KeyType type = KeyType.spake2pKeyPair(EccFamily.SECP_R1);
    PsaKey pair = t.key(type, join(f.bytes("w0"), f.bytes("w1")), algorithm, DERIVE);
    byte[] verifier = join(f.bytes("w0"), f.bytes("L"));
    same(verifier, t.crypto().exportPublicKey(pair));
    for (boolean prover : List.of(true, false)) {
      PsaKey key = prover ? pair : t.key(type.publicKey(), verifier, algorithm, DERIVE);
      try (PakeOperation party =
          FixedScalars.setup(
              t.crypto(), key, suite(f, algorithm), List.of(scalar(f, prover ? "x" : "y")))) {
        party.setRole(prover ? PakeRole.CLIENT : PakeRole.SERVER);
        party.setUser(ascii(f.text(prover ? "idProver" : "idVerifier")));
        party.setPeer(ascii(f.text(prover ? "idVerifier" : "idProver")));
        party.setContext(ascii(f.text("context")));
        move(party, prover, PakeStep.KEY_SHARE, f.bytes("shareP"));
        move(party, !prover, PakeStep.KEY_SHARE, f.bytes("shareV"));
        move(party, !prover, PakeStep.CONFIRM, f.bytes("confirmV"));
        move(party, prover, PakeStep.CONFIRM, f.bytes("confirmP"));
        same(
            secret,
            t.crypto()
                .exportKey(party.sharedKey(KeyAttributes.of(KeyType.DERIVE).withUsage(EXPORT))));
      }
    }
  }

  private static void move(PakeOperation party, boolean sends, PakeStep step, byte[] message)
      throws PsaException {
    if (sends) {
      same(message, party.output(step));
    } else {
      party.input(step, message);
    }
  }

  /** Runs both parties step by step, and again with the messages that TLS carries. */
  static void jpake(Trial t, Fields f) throws Exception {
    PakeSuite suite = suite(f, Algorithm.jpake(f.hash("hash")));
    PsaKey password = t.key(KeyType.PASSWORD, f.bytes("password"), suite.algorithm(), DERIVE);
    Fields steps = f.object("psa_steps");
    for (String side : List.of("client", "server")) {
      boolean client = side.equals("client");
      List<Fields> first = steps.list(side + "_round1");
      List<BigInteger> scalars =
          List.of(
              scalar(f, client ? "x1" : "x3"),
              scalar(first.get(0), "zk_nonce"),
              scalar(f, client ? "x2" : "x4"),
              scalar(first.get(1), "zk_nonce"),
              scalar(steps.list(side + "_round2").get(0), "zk_nonce"));
      try (PakeOperation party = FixedScalars.setup(t.crypto(), password, suite, scalars);
          ThreadJpake thread =
              FixedScalars.thread(
                  t.crypto(), password, client ? PakeRole.CLIENT : PakeRole.SERVER, scalars)) {
        party.setUser(ascii(f.text(side + "_id")));
        party.setPeer(ascii(f.text(client ? "server_id" : "client_id")));
        for (String round :
            List.of("client_round1", "server_round1", "server_round2", "client_round2")) {
          boolean sends = round.startsWith(side);
          for (Fields share : steps.list(round)) {
            for (PakeStep step : PROVEN_SHARE) {
              move(party, sends, step, share.bytes(step.name().toLowerCase(Locale.ROOT)));
            }
          }
          byte[] message = f.object("tls_messages").bytes(round);
          if (sends) {
            same(message, thread.writeRound());
          } else {
            thread.readRound(message);
          }
        }
        // The shared point cannot be exported, so it is known by what is derived from it.
        Algorithm extract = Algorithm.hkdfExtract(Algorithm.SHA_256);
        same(
            derived(t, t.crypto().importKey(feeding(extract), f.bytes("shared_point"))),
            derived(t, party.sharedKey(feeding(extract))));
        same(
            f.bytes("premaster_secret"),
            derived(t, thread.sharedKey(feeding(Algorithm.TLS12_ECJPAKE_TO_PMS))));
      }
    }
  }

  private static KeyAttributes feeding(Algorithm derivation) {
    return KeyAttributes.of(KeyType.DERIVE).withUsage(DERIVE).withAlgorithm(derivation);
  }

  private static byte[] derived(Trial t, PsaKey key) throws PsaException {
    Algorithm algorithm = key.attributes().algorithm();
    try (DerivationOperation operation = t.crypto().keyDerivation().setup(algorithm)) {
      if (!algorithm.equals(Algorithm.TLS12_ECJPAKE_TO_PMS)) {
        operation.input(DerivationInput.SALT, EMPTY);
      }
      operation.input(DerivationInput.SECRET, key);
      return operation.outputBytes(32);
    }
  }
}
