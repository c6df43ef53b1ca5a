package io.psa4j.internal.jca;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.jca.agreement.PsaKem;
import io.psa4j.internal.jca.agreement.PsaKeyAgreement;
import io.psa4j.internal.jca.agreement.PsaPake;
import io.psa4j.internal.jca.agreement.SlicedKeyAgreement;
import io.psa4j.internal.jca.common.KeyPairKind;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.References;
import io.psa4j.internal.jca.digest.PsaMessageDigest;
import io.psa4j.internal.jca.digest.XofDigest;
import io.psa4j.internal.jca.kdf.CounterKdfFactory;
import io.psa4j.internal.jca.kdf.Pbkdf2Factory;
import io.psa4j.internal.jca.kdf.PsaKdf;
import io.psa4j.internal.jca.keygen.PsaKeyFactory;
import io.psa4j.internal.jca.keygen.PsaKeyGenerator;
import io.psa4j.internal.jca.keygen.PsaKeyPairGenerator;
import io.psa4j.internal.jca.keygen.PsaSecretKeyFactory;
import io.psa4j.internal.jca.keygen.ReferenceKeyFactory;
import io.psa4j.internal.jca.keygen.SlicedKeyPairGenerator;
import io.psa4j.internal.jca.keystore.FileKeyStore;
import io.psa4j.internal.jca.keystore.LiveConnector;
import io.psa4j.internal.jca.keystore.LiveKeyStore;
import io.psa4j.internal.jca.keystore.Stores;
import io.psa4j.internal.jca.mac.PsaMac;
import io.psa4j.internal.jca.signature.PsaSignature;
import io.psa4j.internal.jca.signature.SignatureForm;
import io.psa4j.internal.jca.signature.SlicedSignature;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.SecretKind;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.Provider;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The table of JCA names and what each stands for. A name is the JDK's, else Bouncy Castle's, else
 * one formed as theirs are. An empty string stands where there is no OID.
 */
final class ServiceTable {
  private static final String PKCS1 = "1.2.840.113549.1.1.";
  private static final String RSADSI = "1.2.840.113549.2.";
  private static final String ECDSA = "1.2.840.10045.4.";
  private static final String NIST_HASH = "2.16.840.1.101.3.4.2.";
  private static final String NIST_SIGN = "2.16.840.1.101.3.4.3.";

  /** A hash with the OIDs of what is built on it. Null stands where that is not offered. */
  private record Hash(
      HashFunction function, String hmac, @Nullable String rsa, @Nullable String ecdsa) {}

  private static final List<Hash> HASHES =
      List.of(
          new Hash(HashFunction.MD5, "1.3.6.1.5.5.8.1.1", PKCS1 + 4, null),
          new Hash(HashFunction.RIPEMD160, "1.3.6.1.5.5.8.1.4", "1.3.36.3.3.1.2", "1.3.36.3.3.2.2"),
          new Hash(HashFunction.SHA_1, RSADSI + 7, PKCS1 + 5, ECDSA + 1),
          new Hash(HashFunction.SHA_224, RSADSI + 8, PKCS1 + 14, ECDSA + "3.1"),
          new Hash(HashFunction.SHA_256, RSADSI + 9, PKCS1 + 11, ECDSA + "3.2"),
          new Hash(HashFunction.SHA_384, RSADSI + 10, PKCS1 + 12, ECDSA + "3.3"),
          new Hash(HashFunction.SHA_512, RSADSI + 11, PKCS1 + 13, ECDSA + "3.4"),
          new Hash(HashFunction.SHA_512_224, RSADSI + 12, PKCS1 + 15, null),
          new Hash(HashFunction.SHA_512_256, RSADSI + 13, PKCS1 + 16, null),
          new Hash(HashFunction.SHA3_224, NIST_HASH + 13, NIST_SIGN + 13, NIST_SIGN + 9),
          new Hash(HashFunction.SHA3_256, NIST_HASH + 14, NIST_SIGN + 14, NIST_SIGN + 10),
          new Hash(HashFunction.SHA3_384, NIST_HASH + 15, NIST_SIGN + 15, NIST_SIGN + 11),
          new Hash(HashFunction.SHA3_512, NIST_HASH + 16, NIST_SIGN + 16, NIST_SIGN + 12),
          new Hash(HashFunction.SM3, "1.2.156.10197.1.401.2", null, null));

  private static final KeyPairKind RSA =
      KeyPairKind.of("RSA", KeyAttributes.of(KeyType.RSA_KEY_PAIR, Defaults.RSA_BITS));
  private static final KeyPairKind EC = KeyPairKind.family(KeyPairKind.on(Defaults.CURVE));

  private static final Pattern TRUNCATED = Pattern.compile("(?i)(.+)Trunc([1-9][0-9]{1,2})");

  /** A MAC at its full length. */
  private record Whole(Algorithm algorithm, KeyType type) {}

  private final Map<String, Whole> macs = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Services services;
  private final boolean hasKem = jdkHas("javax.crypto.KEM");

  ServiceTable(Services services) {
    this.services = services;
  }

  void fill(Stores stores, LiveConnector connector, References references) {
    services.add("KeyStore", "PSA", "one sealed file", () -> new FileKeyStore(stores));

    services.add(
        "KeyStore", "PSA-ITS", "the live store", () -> new LiveKeyStore(stores, connector));
    services.add(
        "KeyFactory",
        "PSA-Reference",
        "a key in a store",
        () -> new ReferenceKeyFactory(references),
        StandardEncodings.REFERENCE_OID);
    services.add("SecureRandom", "PSA", "psa_generate_random", () -> new PsaSecureRandom());
    parameters();
    HASHES.forEach(this::hash);
    otherHashes();
    macs();
    secrets();
    new CipherTable(services).fill();
    rsa();
    curves();
    ownEngines();
    finiteField();
    postQuantum();
    stateful("HSS/LMS", Algorithm.HSS, KeyType.HSS_PUBLIC_KEY, "LMS", "1.2.840.113549.1.9.16.3.17");
    stateful("XMSS", Algorithm.XMSS, KeyType.XMSS_PUBLIC_KEY, "1.3.6.1.5.5.7.6.34");
    stateful("XMSSMT", Algorithm.XMSS_MT, KeyType.XMSS_MT_PUBLIC_KEY, "1.3.6.1.5.5.7.6.35");
    if (jdkHas("javax.crypto.KDF")) {
      kdf("HKDF-SHA256", Algorithm.SHA_256, "1.2.840.113549.1.9.16.3.28");
      kdf("HKDF-SHA384", Algorithm.SHA_384, "1.2.840.113549.1.9.16.3.29");
      kdf("HKDF-SHA512", Algorithm.SHA_512, "1.2.840.113549.1.9.16.3.30");
    }
  }

  /** Programs, and JDK 17 for a certificate, ask the provider of an engine for its parameters. */
  private void parameters() {
    for (String name :
        List.of("AES", "GCM", "ChaCha20-Poly1305", "OAEP", "RSASSA-PSS", "EC", "DiffieHellman")) {
      services.add(
          "AlgorithmParameters",
          name,
          "the next provider's",
          () -> Others.parameters(name),
          name.equals("DiffieHellman") ? "DH" : "");
    }
  }

  /**
   * Returns the service for a MAC's name that is followed by Trunc and a number of bits, or null.
   */
  Provider.@Nullable Service truncatedMac(String name) {
    Matcher parts = TRUNCATED.matcher(name);
    Whole whole = parts.matches() ? macs.get(parts.group(1)) : null;
    int bits = whole == null ? 0 : Integer.parseInt(parts.group(2));
    if (whole == null
        || bits % 8 != 0
        || bits < 32
        || bits / 8 >= Policy.tagLength(whole.type(), whole.algorithm())) {
      return null;
    }
    Algorithm algorithm = whole.algorithm().withTagLength(bits / 8);
    return services.row("Mac", name, algorithm, b -> new PsaMac(b, name, algorithm, whole.type()));
  }

  private void counterKdf(String mac, Algorithm algorithm, KeyType type) {
    String name = "SP800-108CounterWith" + mac;
    services.add(
        "SecretKeyFactory", name, algorithm, b -> new CounterKdfFactory(b, algorithm, type));
  }

  private static boolean jdkHas(String engine) {
    return Class.forName(Object.class.getModule(), engine) != null;
  }

  private void hash(Hash row) {
    HashFunction function = row.function();
    String infix = function.jcaInfix();
    Algorithm hash = Algorithm.fromCode(function.code());
    boolean sha1 = function == HashFunction.SHA_1;
    digest(function, infix, sha1 ? "SHA" : "");
    mac("Hmac" + infix, Algorithm.hmac(hash), KeyType.HMAC, row.hmac());
    // The JDK makes keys of a whole block for its two oldest HMACs.
    int keyLength =
        sha1 || function == HashFunction.MD5 ? function.blockLength() : function.length();
    secret("Hmac" + infix, KeyAttributes.of(KeyType.HMAC, 8 * keyLength), row.hmac());
    pbkdf2(
        "PBKDF2WithHmac" + infix, Algorithm.pbkdf2Hmac(hash), sha1 ? "1.2.840.113549.1.5.12" : "");
    if (infix.startsWith("SHA")) {
      counterKdf("Hmac" + infix, Algorithm.sp800108CounterHmac(hash), KeyType.HMAC);
    }
    if (row.rsa() != null) {
      signature(
          infix + "withRSA",
          Algorithm.rsaPkcs1v15Sign(hash),
          RSA,
          row.rsa(),
          sha1 ? "1.3.14.3.2.29" : "");
    }
    if (infix.matches("SHA[-0-9]+")) {
      // Bouncy Castle's PKIX and CMS classes ask for PSS by no other name.
      signature(infix + "withRSAandMGF1", Algorithm.rsaPss(hash), RSA);
    }
    if (row.ecdsa() != null) {
      ecdsa(infix + "withECDSA", Algorithm.ecdsa(hash), row.ecdsa());
      ecdsa(infix + "withECDDSA", Algorithm.deterministicEcdsa(hash), infix + "withDetECDSA");
    }
  }

  private void otherHashes() {
    digest(HashFunction.SHA_256_192);
    digest(HashFunction.SHAKE128_256, "SHAKE128");
    digest(HashFunction.SHAKE256_512, "SHAKE256");
    digest(HashFunction.SHAKE256_192);
    digest(HashFunction.SHAKE256_256);
    digest(HashFunction.ASCON_HASH256);
    digest(HashFunction.BLAKE2S_HASH256, "1.3.6.1.4.1.1722.12.2.2.8");
    digest(HashFunction.BLAKE2B_HASH512, "1.3.6.1.4.1.1722.12.2.1.16");
    digest(HashFunction.BLAKE2SP_HASH256);
    digest(HashFunction.BLAKE2BP_HASH512);
    xof("Ascon-XOF128", Algorithm.ASCON_XOF128);
    xof("Ascon-CXOF128", Algorithm.ASCON_CXOF128);
  }

  private void macs() {
    mac("AESCMAC", Algorithm.CMAC, KeyType.AES, "AES-CMAC");
    mac("ARIACMAC", Algorithm.CMAC, KeyType.ARIA);
    mac("CamelliaCMAC", Algorithm.CMAC, KeyType.CAMELLIA);
    mac("SM4-CMAC", Algorithm.CMAC, KeyType.SM4, "SM4CMAC");
    mac("AESCBCMAC", Algorithm.CBC_MAC, KeyType.AES);
    mac("ARIACBCMAC", Algorithm.CBC_MAC, KeyType.ARIA);
    mac("CamelliaCBCMAC", Algorithm.CBC_MAC, KeyType.CAMELLIA);
    mac("SM4CBCMAC", Algorithm.CBC_MAC, KeyType.SM4);
    for (HashFunction blake2 :
        EnumSet.range(HashFunction.BLAKE2S_HASH256, HashFunction.BLAKE2BP_HASH512)) {
      mac(
          blake2.jcaName() + "-MAC",
          Algorithm.blake2Mac(Algorithm.fromCode(blake2.code())),
          KeyType.BLAKE2);
    }
    mac("HmacBLAKE2S-256", Algorithm.hmac(Algorithm.BLAKE2S_HASH256), KeyType.HMAC);
    mac("HmacBLAKE2B-512", Algorithm.hmac(Algorithm.BLAKE2B_HASH512), KeyType.HMAC);
    // Those of RFC 2404, 4494 and 4868 are listed. Any other length is found when it is asked for.
    for (String name :
        List.of(
            "HmacSHA1Trunc96",
            "HmacSHA256Trunc128",
            "HmacSHA384Trunc192",
            "HmacSHA512Trunc256",
            "AESCMACTrunc96")) {
      services.all().add(requireNonNull(truncatedMac(name)));
    }
  }

  private void secrets() {
    for (SecretKind kind : SecretKind.ALL) {
      KeyType type = kind.type();
      int bits = type.equals(KeyType.SM4) || type.equals(KeyType.ASCON) ? 128 : 256;
      secret(
          kind.name(),
          KeyAttributes.of(type, type.equals(KeyType.AES) ? Defaults.AES_BITS : bits),
          kind.aliases().toArray(String[]::new));
    }
    pbkdf2("PBKDF2WithAESCMAC", Algorithm.PBKDF2_AES_CMAC_PRF_128);
    counterKdf("AESCMAC", Algorithm.SP800_108_COUNTER_CMAC, KeyType.AES);
  }

  private void rsa() {
    keyPair("RSA", RSA, PKCS1 + 1);
    keyPair(JcaKeys.PSS, KeyPairKind.of(JcaKeys.PSS, RSA.usual()), "PSS", PKCS1 + 10);
    signature(JcaKeys.PSS, Algorithm.rsaPss(Algorithm.ANY_HASH), RSA, "PSS", PKCS1 + 10);
    signature("NONEwithRSA", Algorithm.RSA_PKCS1V15_SIGN_RAW, RSA);
  }

  private void curves() {
    keyPair("EC", EC, "EllipticCurve", "1.2.840.10045.2.1");
    ecdsa("NONEwithECDSA", Algorithm.ECDSA_ANY, "");
    agreement("ECDH", Algorithm.ECDH, EC, "1.3.132.1.12");
    kem("ECIES-SEC1", Algorithm.ECIES_SEC1, new KeyPairKind("EC", EC.usual(), key -> true));
    edwards("EdDSA", KeyPairKind.family(KeyPairKind.on(Curve.ED25519)), "");
    montgomery("XDH", KeyPairKind.family(KeyPairKind.on(Curve.X25519)), "");
    for (Curve curve : List.of(Curve.ED25519, Curve.ED448)) {
      edwards(curve.jcaName(), KeyPairKind.only(KeyPairKind.on(curve)), curve.oid());
    }
    for (Curve curve : List.of(Curve.X25519, Curve.X448)) {
      montgomery(curve.jcaName(), KeyPairKind.only(KeyPairKind.on(curve)), curve.oid());
    }
  }

  private void ownEngines() {
    services.add(
        "InterruptibleKeyAgreement", "ECDH", Algorithm.ECDH, b -> new SlicedKeyAgreement(b, EC));
    services.add("InterruptibleKeyPairGenerator", "EC", EC, b -> new SlicedKeyPairGenerator(b, EC));
    pake("J-PAKE", Algorithm.jpake(Algorithm.ANY_HASH), "ECJPAKE", "EC-JPAKE", "JPAKE");
    pake("SPAKE2+", Algorithm.spake2pHmac(Algorithm.ANY_HASH), "SPAKE2+-HMAC");
    pake("SPAKE2+-CMAC", Algorithm.spake2pCmac(Algorithm.ANY_HASH));
    pake("SPAKE2+-Matter", Algorithm.SPAKE2P_MATTER);
  }

  private void finiteField() {
    KeyPairKind kind =
        KeyPairKind.family(KeyAttributes.of(KeyType.dhKeyPair(DhFamily.RFC7919), Defaults.DH_BITS));
    String[] aliases = {"DH", "1.2.840.113549.1.3.1"};
    keyPair("DiffieHellman", kind, aliases);
    agreement("DiffieHellman", Algorithm.FFDH, kind, aliases);
  }

  private void postQuantum() {
    postQuantum("ML-DSA", KeyPairKind.family(ParameterSet.ML_DSA_65.keyPair()), "");
    postQuantum("ML-KEM", KeyPairKind.family(ParameterSet.ML_KEM_768.keyPair()), "");
    postQuantum("SLH-DSA", KeyPairKind.family(ParameterSet.SHA2_128F.keyPair()), "");
    // NIST numbers the pre-hash schemes from 32, in the order of the pure ones.
    int preHashArc = 32;
    for (ParameterSet set : ParameterSet.values()) {
      KeyPairKind kind = KeyPairKind.only(set.keyPair());
      postQuantum(set.jcaName(), kind, set.oid());
      if (!kind.algorithm().equals("ML-KEM")) {
        preHash(set, kind, NIST_SIGN + preHashArc++);
      }
    }
  }

  private void postQuantum(String name, KeyPairKind kind, String oid) {
    keyPair(name, kind, oid);
    switch (kind.algorithm()) {
      case "ML-KEM" -> kem(name, Algorithm.ML_KEM, kind, oid);
      case "ML-DSA" -> signature(name, Algorithm.ML_DSA, kind, oid);
      default -> signature(name, Algorithm.SLH_DSA, kind, oid);
    }
  }

  private void preHash(ParameterSet set, KeyPairKind kind, String oid) {
    String name = set.jcaName() + "-WITH-";
    boolean small = set.keyPair().bits() == 128;
    if (!set.isSlhDsa()) {
      signature(name + "SHA512", Algorithm.hashMlDsa(Algorithm.SHA_512), kind, oid);
    } else if (name.contains("SHAKE")) {
      signature(
          name + (small ? "SHAKE128" : "SHAKE256"),
          Algorithm.hashSlhDsa(small ? Algorithm.SHAKE128_256 : Algorithm.SHAKE256_512),
          kind,
          oid);
    } else {
      signature(
          name + (small ? "SHA256" : "SHA512"),
          Algorithm.hashSlhDsa(small ? Algorithm.SHA_256 : Algorithm.SHA_512),
          kind,
          oid);
    }
  }

  private void stateful(String name, Algorithm algorithm, KeyType type, String... aliases) {
    KeyPairKind kind = KeyPairKind.of(name, KeyAttributes.of(type));
    keyFactory(name, kind, aliases);
    signature(name, algorithm, kind, aliases);
  }

  private void edwards(String name, KeyPairKind kind, String oid) {
    keyPair(name, kind, oid);
    signature(name, Algorithm.PURE_EDDSA, kind, oid);
  }

  private void montgomery(String name, KeyPairKind kind, String oid) {
    keyPair(name, kind, oid);
    agreement(name, Algorithm.ECDH, kind, oid);
  }

  private void digest(HashFunction function, String... aliases) {
    Algorithm hash = Algorithm.fromCode(function.code());
    String[] all = Arrays.copyOf(aliases, aliases.length + 1);
    all[aliases.length] = Objects.toString(function.oid(), "");
    services.add("MessageDigest", function.jcaName(), hash, b -> PsaMessageDigest.of(b, hash), all);
  }

  private void xof(String name, Algorithm algorithm) {
    services.add("MessageDigest", name, algorithm, b -> new XofDigest(b, algorithm));
  }

  private void mac(String name, Algorithm algorithm, KeyType type, String... aliases) {
    macs.put(name, new Whole(algorithm, type));
    services.add("Mac", name, algorithm, b -> new PsaMac(b, name, algorithm, type), aliases);
  }

  private void ecdsa(String name, Algorithm algorithm, String alias) {
    SignatureForm der = new SignatureForm(algorithm, true, EC);
    services.add("Signature", name, der, b -> new PsaSignature(b, name, der), alias);
    signature(name + "inP1363Format", algorithm, EC);
    slicedSignature(name, der, alias);
    slicedSignature(name + "inP1363Format", new SignatureForm(algorithm, false, EC));
  }

  private void slicedSignature(String name, SignatureForm form, String... aliases) {
    services.add(
        "InterruptibleSignature", name, form, b -> new SlicedSignature(b, name, form), aliases);
  }

  private void pake(String name, Algorithm family, String... aliases) {
    services.add("PAKE", name, family, b -> new PsaPake(b, family), aliases);
  }

  private void signature(String name, Algorithm algorithm, KeyPairKind kind, String... aliases) {
    SignatureForm form = new SignatureForm(algorithm, false, kind);
    services.add("Signature", name, form, b -> new PsaSignature(b, name, form), aliases);
  }

  private void agreement(String name, Algorithm algorithm, KeyPairKind kind, String... aliases) {
    services.add(
        "KeyAgreement",
        name,
        algorithm,
        b -> new PsaKeyAgreement(b, name, algorithm, kind),
        aliases);
  }

  private void kem(String name, Algorithm algorithm, KeyPairKind kind, String... aliases) {
    if (hasKem) {
      services.add("KEM", name, algorithm, b -> PsaKem.create(b, name, algorithm, kind), aliases);
    }
  }

  private void kdf(String name, Algorithm hash, String oid) {
    services.add("KDF", name, Algorithm.hkdf(hash), b -> PsaKdf.create(b, name, hash), oid);
  }

  private void keyPair(String name, KeyPairKind kind, String... aliases) {
    services.add(
        "KeyPairGenerator", name, kind, b -> new PsaKeyPairGenerator(b, name, kind), aliases);
    keyFactory(name, kind, aliases);
  }

  private void keyFactory(String name, KeyPairKind kind, String... aliases) {
    services.add("KeyFactory", name, kind, b -> new PsaKeyFactory(b, name, kind), aliases);
  }

  private void secret(String name, KeyAttributes usual, String... aliases) {
    KeyType type = usual.type();
    services.add("KeyGenerator", name, type, b -> new PsaKeyGenerator(b, name, usual), aliases);
    services.add(
        "SecretKeyFactory", name, type, b -> new PsaSecretKeyFactory(b, name, type), aliases);
  }

  private void pbkdf2(String name, Algorithm algorithm, String... aliases) {
    services.add(
        "SecretKeyFactory", name, algorithm, b -> new Pbkdf2Factory(b, name, algorithm), aliases);
  }
}
