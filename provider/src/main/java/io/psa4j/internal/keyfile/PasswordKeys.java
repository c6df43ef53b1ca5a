package io.psa4j.internal.keyfile;

import static java.nio.charset.StandardCharsets.UTF_16BE;

import io.psa4j.PsaException;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.generators.SCrypt;
import org.bouncycastle.util.Strings;

/** Derives keys from passwords, at a cost that the file states and that is therefore bounded. */
final class PasswordKeys {
  private static final String SCRYPT = "1.3.6.1.4.1.11591.4.11";
  private static final int MAX_ITERATIONS = 10_000_000;

  /** Of scrypt's N, r and p multiplied. Each unit is 128 bytes, so this is 1 GiB. */
  private static final int MAX_SCRYPT_COST = 1 << 23;

  private static final Map<ASN1ObjectIdentifier, Algorithm> HMAC_HASHES =
      Map.of(
          PKCSObjectIdentifiers.id_hmacWithSHA1, Algorithm.SHA_1,
          PKCSObjectIdentifiers.id_hmacWithSHA224, Algorithm.SHA_224,
          PKCSObjectIdentifiers.id_hmacWithSHA256, Algorithm.SHA_256,
          PKCSObjectIdentifiers.id_hmacWithSHA384, Algorithm.SHA_384,
          PKCSObjectIdentifiers.id_hmacWithSHA512, Algorithm.SHA_512,
          PKCSObjectIdentifiers.id_hmacWithSHA512_224, Algorithm.SHA_512_224,
          PKCSObjectIdentifiers.id_hmacWithSHA512_256, Algorithm.SHA_512_256);

  private PasswordKeys() {}

  /** Runs the PBKDF2 or scrypt that a file names. */
  static byte[] derive(
      Origin origin,
      ASN1ObjectIdentifier function,
      ASN1Encodable parameters,
      String spelling,
      int length)
      throws PsaException {
    byte[] password = Strings.toByteArray(spelling);
    if (function.getId().equals(SCRYPT)) {
      // RFC 7914, section 7.1.
      ASN1Sequence scrypt = ASN1Sequence.getInstance(parameters);
      byte[] salt = ASN1OctetString.getInstance(scrypt.getObjectAt(0)).getOctets();
      BigInteger n = ASN1Integer.getInstance(scrypt.getObjectAt(1)).getValue();
      BigInteger r = ASN1Integer.getInstance(scrypt.getObjectAt(2)).getValue();
      BigInteger p = ASN1Integer.getInstance(scrypt.getObjectAt(3)).getValue();
      bounded(origin, n.multiply(r).multiply(p), MAX_SCRYPT_COST);
      return SCrypt.generate(password, salt, n.intValue(), r.intValue(), p.intValue(), length);
    }
    if (!function.equals(PKCSObjectIdentifiers.id_PBKDF2)) {
      throw unsupported(origin, "OID " + function);
    }
    PBKDF2Params pbkdf2 = PBKDF2Params.getInstance(parameters);
    Algorithm algorithm = Algorithm.pbkdf2Hmac(hashOfHmac(origin, pbkdf2.getPrf()));
    try (DerivationOperation derivation = PsaCrypto.create().keyDerivation().setup(algorithm)) {
      derivation.input(DerivationInput.COST, cost(origin, pbkdf2.getIterationCount()));
      derivation.input(DerivationInput.SALT, pbkdf2.getSalt());
      derivation.input(DerivationInput.PASSWORD, password);
      return derivation.outputBytes(length);
    }
  }

  static Algorithm hashOfHmac(Origin origin, AlgorithmIdentifier hmac) throws PsaException {
    Algorithm hash = HMAC_HASHES.get(hmac.getAlgorithm());
    if (hash == null) {
      throw unsupported(origin, "OID " + hmac.getAlgorithm());
    }
    return hash;
  }

  /** Returns a password as PKCS12's own derivation takes it. Tools write an empty one two ways. */
  static List<byte[]> wide(String spelling) {
    byte[] terminated = (spelling + '\0').getBytes(UTF_16BE);
    return spelling.isEmpty() ? List.of(terminated, new byte[0]) : List.of(terminated);
  }

  static int cost(Origin origin, BigInteger iterations) throws PsaException {
    return bounded(origin, iterations, MAX_ITERATIONS);
  }

  private static int bounded(Origin origin, BigInteger cost, int limit) throws PsaException {
    if (cost.signum() <= 0) {
      throw origin.damaged();
    }
    if (cost.compareTo(BigInteger.valueOf(limit)) > 0) {
      throw origin.refuse(
          "asks for a key derivation whose cost is above "
              + limit
              + ". If it is not damaged, write it again at a lower cost.");
    }
    return cost.intValue();
  }

  static PsaException unsupported(Origin origin, String what) {
    return origin.refuse(
        "is protected by an algorithm that psa does not read ("
            + what
            + "). Write it again with AES-256-CBC and SHA-256, as OpenSSL 3 does by default.");
  }
}
