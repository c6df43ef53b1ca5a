package io.psa4j.internal.jca;

import io.psa4j.internal.jca.cipher.PsaCipher;
import io.psa4j.internal.jca.cipher.Transformation;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The Cipher rows of {@link ServiceTable}: each block cipher in each mode, and then the rest. */
final class CipherTable {
  /**
   * A mode, with the last arcs of its OIDs. 0 stands where there is none.
   *
   * @param aes the arc for 128 bits; those for 192 and 256 follow at steps of 20
   * @param aria the arc for 128 bits
   * @param ariaStep the step to the arcs for 192 and 256
   * @param alias what follows the cipher's name in a shorter name
   */
  private record Mode(
      String name, Algorithm algorithm, int aes, int aria, int ariaStep, int sm4, String alias) {}

  /** The JDK reads an OID of ECB or CBC as one without padding, and Bouncy Castle as one with. */
  private static final List<Mode> MODES =
      List.of(
          new Mode("ECB/NoPadding", Algorithm.ECB_NO_PADDING, 1, 0, 0, 0, ""),
          new Mode("ECB/PKCS5Padding", Algorithm.ECB_PKCS7, 0, 1, 5, 1, "/ECB/PKCS7Padding"),
          new Mode("CBC/NoPadding", Algorithm.CBC_NO_PADDING, 2, 0, 0, 0, ""),
          new Mode("CBC/PKCS5Padding", Algorithm.CBC_PKCS7, 0, 2, 5, 2, "/CBC/PKCS7Padding"),
          new Mode("CTR/NoPadding", Algorithm.CTR, 0, 5, 5, 7, ""),
          new Mode("CFB/NoPadding", Algorithm.CFB, 4, 3, 5, 4, "/CFB128/NoPadding"),
          new Mode("OFB/NoPadding", Algorithm.OFB, 3, 4, 5, 3, "/OFB128/NoPadding"),
          new Mode("XTS/NoPadding", Algorithm.XTS, 0, 0, 0, 0, ""),
          new Mode("CCMStar/NoPadding", Algorithm.CCM_STAR_NO_TAG, 0, 0, 0, 0, ""),
          new Mode("GCM/NoPadding", Algorithm.GCM, 6, 34, 1, 8, ""),
          new Mode("CCM/NoPadding", Algorithm.CCM, 7, 37, 1, 9, ""),
          new Mode("KW/NoPadding", Algorithm.KW, 5, 40, 1, 11, "Wrap"),
          new Mode("KWP/NoPadding", Algorithm.KWP, 8, 43, 1, 12, "WrapPad"));

  private static final String AES_OID = "2.16.840.1.101.3.4.1";
  private static final String CAMELLIA_OID = "1.2.392.200011.61.1.1.";

  private static final List<HashFunction> OAEP_HASHES =
      List.of(
          HashFunction.SHA_224,
          HashFunction.SHA_256,
          HashFunction.SHA_384,
          HashFunction.SHA_512,
          HashFunction.SHA_512_224,
          HashFunction.SHA_512_256);

  private final Services services;

  CipherTable(Services services) {
    this.services = services;
  }

  void fill() {
    blockCipher("AES", KeyType.AES, AES_OID, mode -> List.of());
    blockCipher(
        "ARIA",
        KeyType.ARIA,
        "",
        mode -> three("1.2.410.200046.1.1.", mode.aria(), mode.ariaStep()));
    blockCipher("Camellia", KeyType.CAMELLIA, "", CipherTable::camelliaOids);
    blockCipher(
        "SM4",
        KeyType.SM4,
        "",
        mode -> mode.sm4() == 0 ? List.of() : List.of("1.2.156.10197.1.104." + mode.sm4()));
    MODES.forEach(this::sizedAes);
    add("ChaCha20", Algorithm.STREAM_CIPHER, KeyType.CHACHA20, "ChaCha20/None/NoPadding");
    add("ChaCha7539", Algorithm.STREAM_CIPHER, KeyType.CHACHA20);
    add("XChaCha20", Algorithm.STREAM_CIPHER, KeyType.XCHACHA20);
    add(
        "ChaCha20-Poly1305",
        Algorithm.CHACHA20_POLY1305,
        KeyType.CHACHA20,
        "ChaCha20-Poly1305/None/NoPadding",
        "1.2.840.113549.1.9.16.3.18");
    add("XChaCha20-Poly1305", Algorithm.XCHACHA20_POLY1305, KeyType.XCHACHA20);
    add("Ascon-AEAD128", Algorithm.ASCON_AEAD128, KeyType.ASCON);
    rsa();
  }

  private void blockCipher(
      String name, KeyType type, String oid, Function<Mode, List<String>> oids) {
    add(name, Algorithm.ECB_PKCS7, type, oid);
    for (Mode mode : MODES) {
      List<String> aliases = new ArrayList<>(oids.apply(mode));
      aliases.add(mode.alias().isEmpty() ? "" : name + mode.alias());
      add(name + "/" + mode.name(), mode.algorithm(), type, aliases.toArray(String[]::new));
    }
  }

  private static List<String> camelliaOids(Mode mode) {
    if (mode.algorithm().equals(Algorithm.KW)) {
      return three(CAMELLIA_OID + "3.", 2, 1);
    }
    return mode.algorithm().equals(Algorithm.CBC_PKCS7)
        ? three(CAMELLIA_OID + "1.", 2, 1)
        : List.of();
  }

  private static List<String> three(String prefix, int first, int step) {
    return first == 0
        ? List.of()
        : List.of(prefix + first, prefix + (first + step), prefix + (first + 2 * step));
  }

  private void sizedAes(Mode mode) {
    int bits = 128;
    for (String oid : three(AES_OID + ".", mode.aes(), 20)) {
      boolean wraps = mode.algorithm().is(Algorithm.Category.KEY_WRAP);
      add(
          new Transformation(
              "AES_" + bits + "/" + mode.name(), mode.algorithm(), KeyType.AES, bits),
          oid,
          wraps ? "AES" + mode.alias() + "_" + bits : "");
      bits += 64;
    }
  }

  /** A bare RSA means v1.5, and OAEP masks with SHA-1 unless its parameters say otherwise. */
  private void rsa() {
    KeyType rsa = KeyType.RSA_KEY_PAIR;
    add("RSA", Algorithm.RSA_PKCS1V15_CRYPT, rsa);
    add(
        "RSA/ECB/PKCS1Padding",
        Algorithm.RSA_PKCS1V15_CRYPT,
        rsa,
        "RSA/None/PKCS1Padding",
        "1.2.840.113549.1.1.1");
    Algorithm sha1 = Algorithm.rsaOaep(Algorithm.SHA_1);
    add("RSA/ECB/OAEPPadding", sha1, rsa, "RSA/None/OAEPPadding", "1.2.840.113549.1.1.7");
    add(oaep("SHA-1"), sha1, rsa, oaep("SHA1"));
    for (HashFunction hash : OAEP_HASHES) {
      add(
          oaep(hash.jcaName()),
          Algorithm.rsaOaepMgf1Sha1(Algorithm.fromCode(hash.code())),
          rsa,
          oaep(hash.jcaInfix()));
      // Without the hyphen the name is Bouncy Castle's, whose mask has the label's hash.
      Transformation theirs =
          new Transformation(
              oaep(hash.jcaInfix()), Algorithm.rsaOaep(Algorithm.fromCode(hash.code())), rsa, 0);
      services.whenUnnamed(theirs.name(), b -> new PsaCipher(b, theirs));
    }
  }

  private static String oaep(String hash) {
    return "RSA/ECB/OAEPWith" + hash + "AndMGF1Padding";
  }

  private void add(String name, Algorithm algorithm, KeyType type, String... aliases) {
    add(new Transformation(name, algorithm, type, 0), aliases);
  }

  private void add(Transformation cipher, String... aliases) {
    services.add("Cipher", cipher.name(), cipher, b -> new PsaCipher(b, cipher), aliases);
  }
}
