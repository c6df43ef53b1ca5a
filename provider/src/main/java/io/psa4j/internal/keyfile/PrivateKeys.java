package io.psa4j.internal.keyfile;

import io.psa4j.internal.format.Curve;
import java.io.IOException;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.crypto.params.ECDomainParameters;

/** Brings the other spellings of a private key to the PKCS#8 that the provider reads. */
final class PrivateKeys {
  private PrivateKeys() {}

  static PrivateKeyInfo ofPkcs1(ASN1Sequence key) throws IOException {
    return new PrivateKeyInfo(
        new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE), key);
  }

  static PrivateKeyInfo ofSec1(ECPrivateKey key) throws IOException {
    return new PrivateKeyInfo(
        new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, key.getParametersObject()),
        key);
  }

  /** Names a curve that a key spells out, as LibreSSL's do. Any other key stays as it is. */
  static PrivateKeyInfo withNamedCurve(PrivateKeyInfo key) throws IOException {
    AlgorithmIdentifier algorithm = key.getPrivateKeyAlgorithm();
    if (!algorithm.getAlgorithm().equals(X9ObjectIdentifiers.id_ecPublicKey)
        || !(algorithm.getParameters() instanceof ASN1Sequence numbers)) {
      return key;
    }
    ECDomainParameters domain = new ECDomainParameters(X9ECParameters.getInstance(numbers));
    Curve named =
        Curve.find(c -> c.isWeierstrass() && domain.equals(new ECDomainParameters(c.parameters())))
            .orElse(null);
    return named == null
        ? key
        : new PrivateKeyInfo(
            new AlgorithmIdentifier(
                algorithm.getAlgorithm(), new ASN1ObjectIdentifier(named.oid())),
            key.parsePrivateKey());
  }
}
