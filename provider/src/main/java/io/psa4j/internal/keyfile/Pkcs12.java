package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.Security;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.Attribute;
import org.bouncycastle.asn1.pkcs.CertBag;
import org.bouncycastle.asn1.pkcs.ContentInfo;
import org.bouncycastle.asn1.pkcs.EncryptedData;
import org.bouncycastle.asn1.pkcs.MacData;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PBMAC1Params;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.Pfx;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.SafeBag;
import org.bouncycastle.asn1.pkcs.SecretBag;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.PBEParametersGenerator;
import org.bouncycastle.crypto.generators.PKCS12ParametersGenerator;
import org.bouncycastle.crypto.macs.HMac;
import org.jspecify.annotations.Nullable;

/**
 * Reads one PKCS12 file, after RFC 7292.
 *
 * <p>The JDK's reader will not do: it drops the certificates of a file without keys, JDK 17's takes
 * no password outside ASCII, and it searches all the certificates for each key.
 */
final class Pkcs12 {
  /** How the JDK marks a trusted certificate entry. */
  private static final ASN1ObjectIdentifier TRUSTED =
      new ASN1ObjectIdentifier("2.16.840.1.113894.746875.1.1");

  /** What ties a key to its certificate. The JDK's id is a time, which two entries can share. */
  private record Link(@Nullable ASN1Encodable id, @Nullable String name) {
    static Link of(SafeBag bag) {
      return new Link(attribute(bag, PKCSObjectIdentifiers.pkcs_9_at_localKeyId), Pkcs12.name(bag));
    }
  }

  private final DerObjects der;
  private final Origin file;
  private final List<SafeBag> bags = new ArrayList<>();

  /** Which password to ask for: the file's, until that has opened something. */
  private Passwords.Kind kind = Passwords.Kind.FILE;

  Pkcs12(DerObjects der, Origin file) {
    this.der = der;
    this.file = file;
  }

  void read(Pfx pfx) throws IOException, GeneralSecurityException {
    byte[] safes = data(pfx.getAuthSafe());
    MacData mac = pfx.getMacData();
    if (mac != null) {
      der.passwords().open(file, kind, spelling -> macHolds(mac, spelling, safes) ? mac : null);
      kind = Passwords.Kind.KEY;
    }
    for (ASN1Encodable safe : ASN1Sequence.getInstance(safes)) {
      collect(open(ContentInfo.getInstance(safe)));
    }
    Map<Link, List<X509Certificate>> byKeyId = certificates();
    List<SafeBag> keys = bags.stream().filter(Pkcs12::holdsKey).toList();
    int done = 0;
    for (SafeBag bag : keys) {
      key(bag, byKeyId.getOrDefault(Link.of(bag), List.of()));
      der.progress().at("Reading", ++done, keys.size());
    }
  }

  private byte[] data(ContentInfo content) throws PsaException {
    if (!content.getContentType().equals(PKCSObjectIdentifiers.data)) {
      throw file.refuse("is protected by a public key. Export it again, under a password.");
    }
    return ASN1OctetString.getInstance(content.getContent()).getOctets();
  }

  private ASN1Sequence open(ContentInfo safe) throws IOException, GeneralSecurityException {
    if (!safe.getContentType().equals(PKCSObjectIdentifiers.encryptedData)) {
      return ASN1Sequence.getInstance(data(safe));
    }
    EncryptedData encrypted = EncryptedData.getInstance(safe.getContent());
    return der.decrypt(
        file,
        kind,
        PasswordCiphers.of(file, encrypted.getEncryptionAlgorithm()),
        encrypted.getContent().getOctets());
  }

  private void collect(ASN1Sequence contents) {
    for (ASN1Encodable each : contents) {
      SafeBag bag = SafeBag.getInstance(each);
      if (bag.getBagId().equals(PKCSObjectIdentifiers.safeContentsBag)) {
        collect(ASN1Sequence.getInstance(bag.getBagValue()));
      } else {
        bags.add(bag);
      }
    }
  }

  /** Reads the certificates, and returns those that say which key is theirs. */
  private Map<Link, List<X509Certificate>> certificates() throws PsaException {
    Map<Link, List<X509Certificate>> byKeyId = new HashMap<>();
    for (SafeBag bag : bags) {
      if (bag.getBagId().equals(PKCSObjectIdentifiers.certBag)) {
        String name = name(bag);
        ASN1Encodable value = CertBag.getInstance(bag.getBagValue()).getCertValue();
        X509Certificate certificate =
            der.findings()
                .certificate(
                    file.entry(name),
                    name,
                    ASN1OctetString.getInstance(value).getOctets(),
                    attribute(bag, TRUSTED) != null);
        Link link = Link.of(bag);
        if (link.id != null) {
          // A link that several certificates share says nothing.
          byKeyId.merge(link, List.of(certificate), (one, another) -> List.of());
        }
      }
    }
    return byKeyId;
  }

  private static boolean holdsKey(SafeBag bag) {
    return !bag.getBagId().equals(PKCSObjectIdentifiers.certBag)
        && !bag.getBagId().equals(PKCSObjectIdentifiers.crlBag);
  }

  private void key(SafeBag bag, List<X509Certificate> own)
      throws IOException, GeneralSecurityException {
    String name = name(bag);
    Origin origin = file.entry(name);
    ASN1ObjectIdentifier type = bag.getBagId();
    Object value = bag.getBagValue();
    boolean secret = type.equals(PKCSObjectIdentifiers.secretBag);
    if (secret) {
      // The JDK puts a secret key in the structure of a private one.
      SecretBag inner = SecretBag.getInstance(value);
      type = inner.getSecretTypeId();
      value = inner.getSecretValue() instanceof ASN1OctetString bytes ? bytes.getOctets() : value;
    }
    if (type.equals(PKCSObjectIdentifiers.pkcs8ShroudedKeyBag)) {
      value = der.decrypt(origin, kind, value);
    } else if (!type.equals(PKCSObjectIdentifiers.keyBag)) {
      throw origin.refuse(
          "has an entry of an unknown kind (OID " + type + "). Export the others without it.");
    }
    PrivateKeyInfo key = PrivateKeyInfo.getInstance(value);
    if (secret) {
      String algorithm = secretName(key.getPrivateKeyAlgorithm().getAlgorithm());
      der.findings().secretKey(origin, name, algorithm, key.getPrivateKey().getOctets());
    } else {
      der.findings().privateKey(origin, name, key, own);
    }
  }

  private static String secretName(ASN1ObjectIdentifier oid) {
    if (oid.equals(NISTObjectIdentifiers.aes) || oid.on(NISTObjectIdentifiers.aes)) {
      return "AES";
    }
    Provider jce = Security.getProvider("SunJCE");
    return Stream.of("Mac", "SecretKeyFactory", "Cipher")
        .map(engine -> jce == null ? null : jce.getService(engine, oid.getId()))
        .filter(Objects::nonNull)
        .map(Provider.Service::getAlgorithm)
        .findFirst()
        .orElse(oid.getId());
  }

  private static @Nullable String name(SafeBag bag) {
    return attribute(bag, PKCSObjectIdentifiers.pkcs_9_at_friendlyName) instanceof ASN1String name
            && !name.getString().isEmpty()
        ? name.getString()
        : null;
  }

  private static @Nullable ASN1Encodable attribute(SafeBag bag, ASN1ObjectIdentifier type) {
    if (bag.getBagAttributes() != null) {
      for (ASN1Encodable each : bag.getBagAttributes()) {
        Attribute attribute = Attribute.getInstance(each);
        if (attribute.getAttrType().equals(type) && attribute.getAttrValues().size() > 0) {
          return attribute.getAttrValues().getObjectAt(0);
        }
      }
    }
    return null;
  }

  private boolean macHolds(MacData mac, String spelling, byte[] safes) throws PsaException {
    AlgorithmIdentifier algorithm = mac.getMac().getAlgorithmId();
    byte[] expected = mac.getMac().getDigest();
    if (algorithm.getAlgorithm().equals(PKCSObjectIdentifiers.id_PBMAC1)) {
      return MessageDigest.isEqual(
          expected, pbmac1(PBMAC1Params.getInstance(algorithm.getParameters()), spelling, safes));
    }
    for (byte[] password : PasswordKeys.wide(spelling)) {
      HMac hmac = new HMac(digest(algorithm));
      PBEParametersGenerator generator = new PKCS12ParametersGenerator(digest(algorithm));
      generator.init(password, mac.getSalt(), PasswordKeys.cost(file, mac.getIterationCount()));
      hmac.init(generator.generateDerivedMacParameters(8 * hmac.getMacSize()));
      hmac.update(safes, 0, safes.length);
      byte[] actual = new byte[hmac.getMacSize()];
      hmac.doFinal(actual, 0);
      if (MessageDigest.isEqual(expected, actual)) {
        return true;
      }
    }
    return false;
  }

  private Digest digest(AlgorithmIdentifier algorithm) throws PsaException {
    Digest digest = MacDigests.of(algorithm.getAlgorithm());
    if (digest == null) {
      throw PasswordKeys.unsupported(file, "OID " + algorithm.getAlgorithm());
    }
    return digest;
  }

  /** RFC 9579. */
  private byte[] pbmac1(PBMAC1Params parameters, String spelling, byte[] safes)
      throws PsaException {
    AlgorithmIdentifier function = parameters.getKeyDerivationFunc();
    if (!function.getAlgorithm().equals(PKCSObjectIdentifiers.id_PBKDF2)) {
      throw PasswordKeys.unsupported(file, "OID " + function.getAlgorithm());
    }
    int length = PBKDF2Params.getInstance(function.getParameters()).getKeyLength().byteValueExact();
    if (length <= 0) {
      throw file.damaged();
    }
    Algorithm hmac =
        Algorithm.hmac(PasswordKeys.hashOfHmac(file, parameters.getMessageAuthScheme()));
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey key =
        crypto.importKey(
            KeyAttributes.of(KeyType.HMAC).withUsage(KeyUsage.SIGN_MESSAGE).withAlgorithm(hmac),
            PasswordKeys.derive(
                file, function.getAlgorithm(), function.getParameters(), spelling, length));
    try {
      return crypto.mac().compute(key, hmac, safes);
    } finally {
      crypto.destroyKey(key);
    }
  }
}
