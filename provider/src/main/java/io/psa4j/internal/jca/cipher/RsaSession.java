package io.psa4j.internal.jca.cipher;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.HashNames;
import io.psa4j.internal.jca.common.HeldInput;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyUsage;
import java.security.InvalidAlgorithmParameterException;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;

/** RSA with PKCS#1 v1.5 or OAEP. As in the JDK, to "encrypt" with a private key is to sign. */
final class RsaSession extends WholeSession {
  private final int modulusLength;
  private final boolean signing;
  private final Algorithm algorithm;
  private final byte[] label;

  RsaSession(Setup setup) throws PsaException, InvalidAlgorithmParameterException {
    super(setup, new HeldInput(setup.key().attributes().bits() / 8 + 2));
    modulusLength = (key.attributes().bits() + 7) / 8;
    signing = encrypting && key.attributes().type().isKeyPair();
    if (setup.cipher().scheme() == Scheme.RSA_PKCS1V15_CRYPT) {
      if (setup.spec() != null) {
        throw Failures.wrongSpec(setup.spec(), "no parameters");
      }
      algorithm = signing ? Algorithm.RSA_PKCS1V15_SIGN_RAW : Algorithm.RSA_PKCS1V15_CRYPT;
      label = NOTHING;
    } else if (signing) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "OAEP encrypts with a public key. Give that.");
    } else if (setup.spec() instanceof OAEPParameterSpec oaep
        && oaep.getPSource() instanceof PSource.PSpecified source) {
      algorithm = oaep(oaep);
      label = source.getValue();
    } else {
      throw Failures.wrongSpec(setup.spec(), "an OAEPParameterSpec");
    }
    if (setup.given().getAlgorithm().equals(JcaKeys.PSS)) {
      throw new PsaException(Status.INVALID_ARGUMENT, "This key is for PSS alone. Use an RSA key.");
    }
    crypto.checkKeyUsage(
        key,
        algorithm,
        signing ? KeyUsage.SIGN_HASH : encrypting ? KeyUsage.ENCRYPT : KeyUsage.DECRYPT);
  }

  private static Algorithm oaep(OAEPParameterSpec spec) throws InvalidAlgorithmParameterException {
    Algorithm hash = HashNames.find(spec.getDigestAlgorithm());
    Algorithm mask = HashNames.ofMask(spec.getMGFAlgorithm(), spec.getMGFParameters());
    if (hash == null || !(hash.equals(mask) || Algorithm.SHA_1.equals(mask))) {
      throw Failures.invalidParameters(
          new PsaException(
              Status.NOT_SUPPORTED,
              "PSA has no OAEP with these hashes. Use MGF1 with the label's hash or with SHA-1."));
    }
    return hash.equals(mask) ? Algorithm.rsaOaep(hash) : Algorithm.rsaOaepMgf1Sha1(hash);
  }

  @Override
  int finalSize(int length) {
    return modulusLength;
  }

  @Override
  byte[] apply(byte[] message) throws PsaException {
    if (signing) {
      return crypto.signature().signHash(key, algorithm, message);
    }
    if (encrypting) {
      return crypto.asymmetric().encrypt(key, algorithm, message, label);
    }
    // The JDK takes a ciphertext that has lost its leading zeros.
    byte[] number = new byte[Math.max(modulusLength, message.length)];
    System.arraycopy(message, 0, number, number.length - message.length, message.length);
    return crypto.asymmetric().decrypt(key, algorithm, number, label);
  }
}
