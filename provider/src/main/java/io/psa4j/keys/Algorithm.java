package io.psa4j.keys;

import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import org.jspecify.annotations.Nullable;

/**
 * An algorithm, or a wildcard for a key's policy: {@code psa_algorithm_t}. Immutable.
 *
 * <p>Each constant and factory is the {@code PSA_ALG_*} macro of the same name, with the same
 * numeric value. Having a name here does not make an algorithm supported. A factory throws {@link
 * IllegalArgumentException} for an argument of the wrong category.
 */
public final class Algorithm {
  /** What an algorithm is for: the {@code PSA_ALG_IS_*} category macros. */
  public enum Category {
    HASH(0x02),
    MAC(0x03),
    CIPHER(0x04),
    AEAD(0x05),
    SIGNATURE(0x06),
    ASYMMETRIC_ENCRYPTION(0x07),
    KEY_DERIVATION(0x08),
    KEY_AGREEMENT(0x09),
    PAKE(0x0a),
    KEY_WRAP(0x0b),
    KEY_ENCAPSULATION(0x0c),
    XOF(0x0d);

    private final int bits;

    Category(int number) {
      this.bits = number << 24;
    }
  }

  /** Permits no operation. */
  public static final Algorithm NONE = of(Scheme.NONE);

  /** Permits every algorithm that fits the key's type. It is psa4j's own, for policies only. */
  public static final Algorithm ANY = of(Scheme.ANY);

  /** In place of the hash of a signature algorithm, permits every hash. For policies only. */
  public static final Algorithm ANY_HASH = new Algorithm(Scheme.HASH.code() | Fields.HASH);

  public static final Algorithm MD2 = new Algorithm(HashFunction.MD2.code());
  public static final Algorithm MD4 = new Algorithm(HashFunction.MD4.code());
  public static final Algorithm MD5 = new Algorithm(HashFunction.MD5.code());
  public static final Algorithm RIPEMD160 = new Algorithm(HashFunction.RIPEMD160.code());
  public static final Algorithm SHA_1 = new Algorithm(HashFunction.SHA_1.code());
  public static final Algorithm AES_MMO_ZIGBEE = new Algorithm(HashFunction.AES_MMO_ZIGBEE.code());
  public static final Algorithm SHA_224 = new Algorithm(HashFunction.SHA_224.code());
  public static final Algorithm SHA_256 = new Algorithm(HashFunction.SHA_256.code());
  public static final Algorithm SHA_384 = new Algorithm(HashFunction.SHA_384.code());
  public static final Algorithm SHA_512 = new Algorithm(HashFunction.SHA_512.code());
  public static final Algorithm SHA_512_224 = new Algorithm(HashFunction.SHA_512_224.code());
  public static final Algorithm SHA_512_256 = new Algorithm(HashFunction.SHA_512_256.code());
  public static final Algorithm SHA_256_192 = new Algorithm(HashFunction.SHA_256_192.code());
  public static final Algorithm SHA3_224 = new Algorithm(HashFunction.SHA3_224.code());
  public static final Algorithm SHA3_256 = new Algorithm(HashFunction.SHA3_256.code());
  public static final Algorithm SHA3_384 = new Algorithm(HashFunction.SHA3_384.code());
  public static final Algorithm SHA3_512 = new Algorithm(HashFunction.SHA3_512.code());
  public static final Algorithm SM3 = new Algorithm(HashFunction.SM3.code());
  public static final Algorithm SHAKE256_512 = new Algorithm(HashFunction.SHAKE256_512.code());
  public static final Algorithm SHAKE128_256 = new Algorithm(HashFunction.SHAKE128_256.code());
  public static final Algorithm SHAKE256_192 = new Algorithm(HashFunction.SHAKE256_192.code());
  public static final Algorithm SHAKE256_256 = new Algorithm(HashFunction.SHAKE256_256.code());
  public static final Algorithm ASCON_HASH256 = new Algorithm(HashFunction.ASCON_HASH256.code());
  public static final Algorithm BLAKE2S_HASH256 =
      new Algorithm(HashFunction.BLAKE2S_HASH256.code());
  public static final Algorithm BLAKE2SP_HASH256 =
      new Algorithm(HashFunction.BLAKE2SP_HASH256.code());
  public static final Algorithm BLAKE2B_HASH512 =
      new Algorithm(HashFunction.BLAKE2B_HASH512.code());
  public static final Algorithm BLAKE2BP_HASH512 =
      new Algorithm(HashFunction.BLAKE2BP_HASH512.code());

  public static final Algorithm CBC_MAC = of(Scheme.CBC_MAC);
  public static final Algorithm CMAC = of(Scheme.CMAC);

  public static final Algorithm STREAM_CIPHER = of(Scheme.STREAM_CIPHER);
  public static final Algorithm CTR = of(Scheme.CTR);
  public static final Algorithm CFB = of(Scheme.CFB);
  public static final Algorithm OFB = of(Scheme.OFB);
  public static final Algorithm CCM_STAR_NO_TAG = of(Scheme.CCM_STAR_NO_TAG);
  public static final Algorithm CCM_STAR_ANY_TAG = of(Scheme.CCM_STAR_ANY_TAG);
  public static final Algorithm XTS = of(Scheme.XTS);
  public static final Algorithm ECB_NO_PADDING = of(Scheme.ECB_NO_PADDING);
  public static final Algorithm CBC_NO_PADDING = of(Scheme.CBC_NO_PADDING);
  public static final Algorithm CBC_PKCS7 = of(Scheme.CBC_PKCS7);

  /** What the JCA means by a bare {@code AES}. It is psa4j's own. */
  public static final Algorithm ECB_PKCS7 = of(Scheme.ECB_PKCS7);

  public static final Algorithm CCM = of(Scheme.CCM);
  public static final Algorithm GCM = of(Scheme.GCM);
  public static final Algorithm CHACHA20_POLY1305 = of(Scheme.CHACHA20_POLY1305);
  public static final Algorithm XCHACHA20_POLY1305 = of(Scheme.XCHACHA20_POLY1305);
  public static final Algorithm ASCON_AEAD128 = of(Scheme.ASCON_AEAD128);

  public static final Algorithm KW = of(Scheme.KW);
  public static final Algorithm KWP = of(Scheme.KWP);

  public static final Algorithm RSA_PKCS1V15_SIGN_RAW = of(Scheme.RSA_PKCS1V15_SIGN_RAW);
  public static final Algorithm ECDSA_ANY = of(Scheme.ECDSA_ANY);
  public static final Algorithm PURE_EDDSA = of(Scheme.PURE_EDDSA);
  public static final Algorithm EDDSA_CTX = of(Scheme.EDDSA_CTX);
  public static final Algorithm ED25519PH = of(Scheme.ED25519PH);
  public static final Algorithm ED448PH = of(Scheme.ED448PH);
  public static final Algorithm SLH_DSA = of(Scheme.SLH_DSA);
  public static final Algorithm DETERMINISTIC_SLH_DSA = of(Scheme.DETERMINISTIC_SLH_DSA);
  public static final Algorithm ML_DSA = of(Scheme.ML_DSA);
  public static final Algorithm DETERMINISTIC_ML_DSA = of(Scheme.DETERMINISTIC_ML_DSA);
  public static final Algorithm LMS = of(Scheme.LMS);
  public static final Algorithm HSS = of(Scheme.HSS);
  public static final Algorithm XMSS = of(Scheme.XMSS);
  public static final Algorithm XMSS_MT = of(Scheme.XMSS_MT);

  public static final Algorithm RSA_PKCS1V15_CRYPT = of(Scheme.RSA_PKCS1V15_CRYPT);

  public static final Algorithm TLS12_ECJPAKE_TO_PMS = of(Scheme.TLS12_ECJPAKE_TO_PMS);
  public static final Algorithm SP800_108_COUNTER_CMAC = of(Scheme.SP800_108_COUNTER_CMAC);
  public static final Algorithm PBKDF2_AES_CMAC_PRF_128 = of(Scheme.PBKDF2_AES_CMAC_PRF_128);

  public static final Algorithm FFDH = of(Scheme.FFDH);
  public static final Algorithm ECDH = of(Scheme.ECDH);

  public static final Algorithm SPAKE2P_MATTER = of(Scheme.SPAKE2P_MATTER);

  public static final Algorithm ECIES_SEC1 = of(Scheme.ECIES_SEC1);
  public static final Algorithm ML_KEM = of(Scheme.ML_KEM);

  public static final Algorithm SHAKE128 = of(Scheme.SHAKE128);
  public static final Algorithm SHAKE256 = of(Scheme.SHAKE256);
  public static final Algorithm ASCON_XOF128 = of(Scheme.ASCON_XOF128);
  public static final Algorithm ASCON_CXOF128 = of(Scheme.ASCON_CXOF128);

  private final int code;
  private final Scheme scheme;

  private Algorithm(int code) {
    this.code = code;
    this.scheme = Scheme.of(code);
  }

  private static Algorithm of(Scheme scheme) {
    return new Algorithm(scheme.code());
  }

  private static Algorithm of(Scheme scheme, Algorithm hash) {
    hash.require(Category.HASH);
    return new Algorithm(scheme.code() | (hash.code & Fields.HASH));
  }

  /** Returns the algorithm with the given encoding. An unknown one is refused when it is used. */
  public static Algorithm fromCode(int code) {
    return new Algorithm(code);
  }

  public static Algorithm hmac(Algorithm hash) {
    return of(Scheme.HMAC, hash);
  }

  public static Algorithm blake2Mac(Algorithm hash) {
    return of(Scheme.BLAKE2_MAC, hash);
  }

  public static Algorithm rsaPkcs1v15Sign(Algorithm hash) {
    return of(Scheme.RSA_PKCS1V15_SIGN, hash);
  }

  public static Algorithm rsaPss(Algorithm hash) {
    return of(Scheme.RSA_PSS, hash);
  }

  public static Algorithm rsaPssAnySalt(Algorithm hash) {
    return of(Scheme.RSA_PSS_ANY_SALT, hash);
  }

  public static Algorithm ecdsa(Algorithm hash) {
    return of(Scheme.ECDSA, hash);
  }

  public static Algorithm deterministicEcdsa(Algorithm hash) {
    return of(Scheme.DETERMINISTIC_ECDSA, hash);
  }

  public static Algorithm hashSlhDsa(Algorithm hash) {
    return of(Scheme.HASH_SLH_DSA, hash);
  }

  public static Algorithm deterministicHashSlhDsa(Algorithm hash) {
    return of(Scheme.DETERMINISTIC_HASH_SLH_DSA, hash);
  }

  public static Algorithm hashMlDsa(Algorithm hash) {
    return of(Scheme.HASH_ML_DSA, hash);
  }

  public static Algorithm deterministicHashMlDsa(Algorithm hash) {
    return of(Scheme.DETERMINISTIC_HASH_ML_DSA, hash);
  }

  public static Algorithm rsaOaep(Algorithm hash) {
    return of(Scheme.RSA_OAEP, hash);
  }

  /**
   * OAEP whose mask uses SHA-1 whatever the hash, as the JDK's does by default. It is psa4j's own.
   */
  public static Algorithm rsaOaepMgf1Sha1(Algorithm hash) {
    return of(Scheme.RSA_OAEP_MGF1_SHA1, hash);
  }

  public static Algorithm hkdf(Algorithm hash) {
    return of(Scheme.HKDF, hash);
  }

  public static Algorithm tls12Prf(Algorithm hash) {
    return of(Scheme.TLS12_PRF, hash);
  }

  public static Algorithm tls12PskToMs(Algorithm hash) {
    return of(Scheme.TLS12_PSK_TO_MS, hash);
  }

  public static Algorithm hkdfExtract(Algorithm hash) {
    return of(Scheme.HKDF_EXTRACT, hash);
  }

  public static Algorithm hkdfExpand(Algorithm hash) {
    return of(Scheme.HKDF_EXPAND, hash);
  }

  public static Algorithm sp800108CounterHmac(Algorithm hash) {
    return of(Scheme.SP800_108_COUNTER_HMAC, hash);
  }

  public static Algorithm pbkdf2Hmac(Algorithm hash) {
    return of(Scheme.PBKDF2_HMAC, hash);
  }

  public static Algorithm jpake(Algorithm hash) {
    return of(Scheme.JPAKE, hash);
  }

  public static Algorithm spake2pHmac(Algorithm hash) {
    return of(Scheme.SPAKE2P_HMAC, hash);
  }

  public static Algorithm spake2pCmac(Algorithm hash) {
    return of(Scheme.SPAKE2P_CMAC, hash);
  }

  /** Returns an agreement whose secret goes into a derivation: {@code PSA_ALG_KEY_AGREEMENT}. */
  public static Algorithm keyAgreement(Algorithm agreement, Algorithm derivation) {
    agreement.require(Category.KEY_AGREEMENT);
    derivation.require(Category.KEY_DERIVATION);
    return new Algorithm((agreement.code & ~Fields.KDF) | derivation.code);
  }

  /**
   * Returns this MAC or AEAD with a tag of so many bytes: {@code PSA_ALG_TRUNCATED_MAC}, {@code
   * PSA_ALG_AEAD_WITH_SHORTENED_TAG}.
   */
  public Algorithm withTagLength(int length) {
    if (!is(Category.AEAD)) {
      require(Category.MAC);
    }
    // The field has six bits, so a MAC's whole 64 bytes are written as 0: its full length.
    HashFunction hash = HashFunction.in(code);
    int longest = hash != null && hash.length() == 64 ? 64 : 63;
    if (length < 0 || length > longest) {
      throw new IllegalArgumentException(
          "A tag length must be from 0 to " + longest + ", not " + length + ".");
    }
    return new Algorithm((code & ~Fields.LENGTH) | ((length << 16) & Fields.LENGTH_VALUE));
  }

  /**
   * Returns a policy that permits this MAC or AEAD with a tag of at least so many bytes: {@code
   * PSA_ALG_AT_LEAST_THIS_LENGTH_MAC}, {@code PSA_ALG_AEAD_WITH_AT_LEAST_THIS_LENGTH_TAG}.
   */
  public Algorithm withMinimumTagLength(int length) {
    return new Algorithm(withTagLength(length).code | Fields.AT_LEAST);
  }

  /**
   * Returns this MAC or AEAD with its whole tag: {@code PSA_ALG_FULL_LENGTH_MAC}, {@code
   * PSA_ALG_AEAD_WITH_DEFAULT_LENGTH_TAG}.
   */
  public Algorithm withFullTag() {
    return withTagLength(is(Category.AEAD) ? 16 : 0);
  }

  /** Returns the hash that this algorithm uses, or {@link #NONE}: {@code PSA_ALG_GET_HASH}. */
  public Algorithm hash() {
    int id = code & Fields.HASH;
    return id == 0 ? NONE : new Algorithm(Scheme.HASH.code() | id);
  }

  /**
   * Returns a key agreement without its derivation, else {@link #NONE}: {@code
   * PSA_ALG_KEY_AGREEMENT_GET_BASE}.
   */
  public Algorithm agreement() {
    return is(Category.KEY_AGREEMENT) ? new Algorithm(code & ~Fields.KDF) : NONE;
  }

  /**
   * Returns the derivation that follows a key agreement, else {@link #NONE}: {@code
   * PSA_ALG_KEY_AGREEMENT_GET_KDF}.
   */
  public Algorithm derivation() {
    int kdf = code & Fields.KDF;
    return is(Category.KEY_AGREEMENT) && kdf != 0
        ? new Algorithm(Category.KEY_DERIVATION.bits | kdf)
        : NONE;
  }

  /** Returns whether this algorithm is of the given category. */
  public boolean is(Category category) {
    return (code & Fields.CATEGORY) == category.bits && scheme != Scheme.ANY;
  }

  /** Returns whether this stands for several algorithms: {@code PSA_ALG_IS_WILDCARD}. */
  public boolean isWildcard() {
    return scheme == Scheme.ANY
        || scheme == Scheme.CCM_STAR_ANY_TAG
        || (code & Fields.HASH) == Fields.HASH
        || (scheme.has(Fields.LENGTH) && (code & Fields.AT_LEAST) != 0);
  }

  /** Returns the {@code psa_algorithm_t} value. */
  public int code() {
    return code;
  }

  private void require(Category category) {
    if (!is(category)) {
      throw new IllegalArgumentException(
          this + " is not an algorithm of the category " + category + ".");
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Algorithm algorithm && code == algorithm.code;
  }

  @Override
  public int hashCode() {
    return code;
  }

  /** Returns a name such as {@code ECDSA(SHA_256)} or, with a tag of 12 bytes, {@code GCM/12}. */
  @Override
  public String toString() {
    return Scheme.describe(code);
  }
}
