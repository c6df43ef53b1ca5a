package io.psa4j.conformance.vectors.known;

import static io.psa4j.keys.KeyUsage.VERIFY_MESSAGE;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;

/** RSA signatures. */
final class RsaAnswers {
  private RsaAnswers() {}

  static void signature(Trial t, Fields f) throws PsaException, IOException {
    Algorithm hash = f.hash("hashAlg");
    boolean pss = f.is("sigType", "pss");
    if (pss && !f.is("maskFunction", "mgf1")) {
      throw Rule.NOT_IN_PSA.skip();
    }
    List<Algorithm> algorithms =
        new ArrayList<>(
            List.of(pss ? Algorithm.rsaPssAnySalt(hash) : Algorithm.rsaPkcs1v15Sign(hash)));
    if (pss && f.integer("saltLen") == Sizes.hashLength(hash)) {
      algorithms.add(Algorithm.rsaPss(hash));
    }
    byte[] der =
        new RSAPublicKey(new BigInteger(f.text("n"), 16), new BigInteger(f.text("e"), 16))
            .getEncoded();
    for (Algorithm algorithm : algorithms) {
      PsaKey key = t.key(KeyType.RSA_PUBLIC_KEY, der, algorithm, VERIFY_MESSAGE);
      t.expect(
          f.verdict(),
          () ->
              t.crypto()
                  .signature()
                  .verifyMessage(key, algorithm, f.bytes("message"), f.bytes("signature")));
    }
  }
}
