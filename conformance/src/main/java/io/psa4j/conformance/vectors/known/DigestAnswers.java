package io.psa4j.conformance.vectors.known;

import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Bytes.slice;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.SIGN_MESSAGE;
import static io.psa4j.keys.KeyUsage.VERIFY_MESSAGE;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.XofOperation;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;

/** Hashes, and the MACs and derivations that stand on them. */
final class DigestAnswers {
  private DigestAnswers() {}

  /** ACVP writes the empty message as one zero byte. */
  private static byte[] message(Fields f) {
    return slice(f.bytes("msg"), 0, f.length("len"));
  }

  static void hash(Trial t, Fields f) throws PsaException {
    same(f.bytes("md"), t.crypto().hash().compute(f.hash("algorithm"), message(f)));
  }

  static void asconHash(Trial t, Fields f) throws PsaException {
    same(f.bytes("MD"), t.crypto().hash().compute(Algorithm.ASCON_HASH256, f.bytes("Msg")));
  }

  static void shake(Trial t, Fields f) throws PsaException {
    XofOperation operation =
        t.crypto()
            .xof()
            .setup(f.is("algorithm", "SHAKE-128") ? Algorithm.SHAKE128 : Algorithm.SHAKE256);
    same(f.bytes("md"), squeeze(operation, message(f), f.length("outLen")));
  }

  static void asconXof(Trial t, Fields f) throws PsaException {
    XofOperation operation =
        t.crypto().xof().setup(f.has("Z") ? Algorithm.ASCON_CXOF128 : Algorithm.ASCON_XOF128);
    if (f.has("Z")) {
      operation.setContext(f.bytes("Z"));
    }
    // The files state no length: every answer has 512 bits.
    same(f.bytes("MD"), squeeze(operation, f.bytes("Msg"), 64));
  }

  private static byte[] squeeze(XofOperation operation, byte[] message, int length)
      throws PsaException {
    try (operation) {
      operation.update(message);
      return join(operation.output(length / 3), operation.output(length - length / 3));
    }
  }

  static void hmac(Trial t, Fields f) throws PsaException {
    mac(
        t,
        f,
        KeyType.HMAC,
        Algorithm.hmac(Fields.hashNamed(f.text("algorithm").substring("HMAC-".length()))),
        f.bytes("msg"));
  }

  static void cmac(Trial t, Fields f) throws PsaException {
    mac(t, f, KeyType.AES, Algorithm.CMAC, f.bytes("message"));
  }

  private static void mac(Trial t, Fields f, KeyType type, Algorithm full, byte[] message)
      throws PsaException {
    Algorithm algorithm = full.withTagLength(f.length("macLen"));
    PsaKey key = t.key(type, f.bytes("key"), algorithm, SIGN_MESSAGE, VERIFY_MESSAGE);
    if (f.valid()) {
      same(f.bytes("mac"), t.crypto().mac().compute(key, algorithm, message));
    }
    t.expect(f.verdict(), () -> t.crypto().mac().verify(key, algorithm, message, f.bytes("mac")));
  }

  static void pbkdf2(Trial t, Fields f) throws PsaException {
    try (DerivationOperation operation =
        t.crypto().keyDerivation().setup(Algorithm.pbkdf2Hmac(f.hash("hmacAlg")))) {
      operation.input(DerivationInput.COST, f.integer("iterationCount"));
      operation.input(DerivationInput.SALT, f.bytes("salt"));
      operation.input(DerivationInput.PASSWORD, ascii(f.text("password")));
      same(f.bytes("derivedKey"), operation.outputBytes(f.length("keyLen")));
    }
  }

  static void tls(Trial t, Fields f) throws PsaException {
    if (f.is("tlsVersion", "v1.0/1.1")) {
      throw Rule.NOT_IN_PSA.skip();
    }
    byte[] master =
        prf(
            t,
            f,
            f.bytes("preMasterSecret"),
            "master secret",
            join(f.bytes("clientHelloRandom"), f.bytes("serverHelloRandom")),
            48);
    same(f.bytes("masterSecret"), master);
    same(
        f.bytes("keyBlock"),
        prf(
            t,
            f,
            master,
            "key expansion",
            join(f.bytes("serverRandom"), f.bytes("clientRandom")),
            f.length("keyBlockLength")));
  }

  private static byte[] prf(Trial t, Fields f, byte[] secret, String label, byte[] seed, int length)
      throws PsaException {
    try (DerivationOperation operation =
        t.crypto().keyDerivation().setup(Algorithm.tls12Prf(f.hash("hashAlg")))) {
      operation.input(DerivationInput.SEED, seed);
      operation.input(DerivationInput.SECRET, secret);
      operation.input(DerivationInput.LABEL, ascii(label));
      return operation.outputBytes(length);
    }
  }
}
