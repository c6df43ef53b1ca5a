package io.psa4j.internal.keyfile;

import io.psa4j.PsaException;
import io.psa4j.internal.text.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.pkcs.KeyDerivationFunc;
import org.bouncycastle.asn1.pkcs.PBEParameter;
import org.bouncycastle.asn1.pkcs.PBES2Parameters;
import org.bouncycastle.asn1.pkcs.PKCS12PBEParams;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.PBEParametersGenerator;
import org.bouncycastle.crypto.digests.MD5Digest;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.engines.ARIAEngine;
import org.bouncycastle.crypto.engines.CamelliaEngine;
import org.bouncycastle.crypto.engines.DESEngine;
import org.bouncycastle.crypto.engines.DESedeEngine;
import org.bouncycastle.crypto.engines.RC2Engine;
import org.bouncycastle.crypto.engines.RC4Engine;
import org.bouncycastle.crypto.generators.OpenSSLPBEParametersGenerator;
import org.bouncycastle.crypto.generators.PKCS12ParametersGenerator;
import org.bouncycastle.crypto.generators.PKCS5S1ParametersGenerator;
import org.bouncycastle.crypto.modes.CBCBlockCipher;
import org.bouncycastle.crypto.paddings.PaddedBufferedBlockCipher;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.params.ParametersWithIV;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.Strings;
import org.jspecify.annotations.Nullable;

/** The ways in which key files are encrypted under a password. Several are weak; all are read. */
final class PasswordCiphers {
  /** One way, with its salt and its cost. */
  interface Decryption {
    /** Returns what the plaintext may be: a wrong password makes null, or else noise. */
    byte @Nullable [] apply(String spelling, byte[] ciphertext) throws PsaException;
  }

  /**
   * A cipher in CBC mode, or RC4 where there is no engine.
   *
   * @param name as OpenSSL's {@code DEK-Info} has it
   * @param oid of the cipher in PBES2, or of the whole of an older scheme
   */
  private record Cipher(String name, String oid, int bits, @Nullable Supplier<BlockCipher> engine) {
    int ivLength() {
      return engine == null ? 0 : engine.get().getBlockSize();
    }

    byte @Nullable [] decrypt(CipherParameters key, byte[] ciphertext) {
      byte[] plain = new byte[ciphertext.length];
      if (engine == null) {
        RC4Engine rc4 = new RC4Engine();
        rc4.init(false, key);
        rc4.processBytes(ciphertext, 0, ciphertext.length, plain, 0);
        return plain;
      }
      var cbc = new PaddedBufferedBlockCipher(CBCBlockCipher.newInstance(engine.get()));
      cbc.init(false, key);
      try {
        int length = cbc.processBytes(ciphertext, 0, ciphertext.length, plain, 0);
        return Arrays.copyOf(plain, length + cbc.doFinal(plain, length));
      } catch (InvalidCipherTextException e) {
        return null;
      } finally {
        Arrays.clear(plain);
      }
    }
  }

  private static final String PKCS5 = "1.2.840.113549.1.5.";
  private static final String PKCS12 = "1.2.840.113549.1.12.1.";

  private static final List<Cipher> MODERN = modern();

  /** PBES1 of RFC 8018, and appendix C of RFC 7292. */
  private static final List<Cipher> OLDER =
      List.of(
          new Cipher("MD5-DES", PKCS5 + 3, 64, DESEngine::new),
          new Cipher("MD5-RC2", PKCS5 + 6, 64, RC2Engine::new),
          new Cipher("SHA1-DES", PKCS5 + 10, 64, DESEngine::new),
          new Cipher("SHA1-RC2", PKCS5 + 11, 64, RC2Engine::new),
          new Cipher("SHA1-RC4-128", PKCS12 + 1, 128, null),
          new Cipher("SHA1-RC4-40", PKCS12 + 2, 40, null),
          new Cipher("SHA1-3DES", PKCS12 + 3, 192, DESedeEngine::new),
          new Cipher("SHA1-2DES", PKCS12 + 4, 128, DESedeEngine::new),
          new Cipher("SHA1-RC2-128", PKCS12 + 5, 128, RC2Engine::new),
          new Cipher("SHA1-RC2-40", PKCS12 + 6, 40, RC2Engine::new));

  private PasswordCiphers() {}

  private static List<Cipher> modern() {
    List<Cipher> ciphers = new ArrayList<>();
    ciphers.add(new Cipher("DES-CBC", "1.3.14.3.2.7", 64, DESEngine::new));
    ciphers.add(new Cipher("DES-EDE3-CBC", "1.2.840.113549.3.7", 192, DESedeEngine::new));
    for (int i = 0; i < 3; i++) {
      int bits = 128 + 64 * i;
      String rest = "-" + bits + "-CBC";
      ciphers.add(
          new Cipher(
              "AES" + rest, "2.16.840.1.101.3.4.1." + (2 + 20 * i), bits, AESEngine::newInstance));
      ciphers.add(
          new Cipher(
              "CAMELLIA" + rest, "1.2.392.200011.61.1.1.1." + (2 + i), bits, CamelliaEngine::new));
      ciphers.add(
          new Cipher("ARIA" + rest, "1.2.410.200046.1.1." + (2 + 5 * i), bits, ARIAEngine::new));
    }
    return List.copyOf(ciphers);
  }

  /** Returns the decryption that PKCS#8 or PKCS12 names. */
  static Decryption of(Origin origin, AlgorithmIdentifier scheme) throws PsaException {
    if (scheme.getAlgorithm().equals(PKCSObjectIdentifiers.id_PBES2)) {
      PBES2Parameters pbes2 = PBES2Parameters.getInstance(scheme.getParameters());
      Cipher cipher = find(origin, MODERN, pbes2.getEncryptionScheme().getAlgorithm());
      byte[] iv =
          ASN1OctetString.getInstance(pbes2.getEncryptionScheme().getParameters()).getOctets();
      KeyDerivationFunc function = pbes2.getKeyDerivationFunc();
      return (spelling, ciphertext) -> {
        byte[] key =
            PasswordKeys.derive(
                origin,
                function.getAlgorithm(),
                function.getParameters(),
                spelling,
                cipher.bits / 8);
        return cipher.decrypt(new ParametersWithIV(new KeyParameter(key), iv), ciphertext);
      };
    }
    Cipher cipher = find(origin, OLDER, scheme.getAlgorithm());
    if (cipher.oid.startsWith(PKCS5)) {
      PBEParameter pbes1 = PBEParameter.getInstance(scheme.getParameters());
      int cost = PasswordKeys.cost(origin, pbes1.getIterationCount());
      return (spelling, ciphertext) -> {
        Digest hash = cipher.name.startsWith("MD5") ? new MD5Digest() : new SHA1Digest();
        PBEParametersGenerator generator = new PKCS5S1ParametersGenerator(hash);
        generator.init(Strings.toByteArray(spelling), pbes1.getSalt(), cost);
        return cipher.decrypt(generator.generateDerivedParameters(cipher.bits, 64), ciphertext);
      };
    }
    PKCS12PBEParams pkcs12 = PKCS12PBEParams.getInstance(scheme.getParameters());
    int cost = PasswordKeys.cost(origin, pkcs12.getIterations());
    return (spelling, ciphertext) -> {
      for (byte[] password : PasswordKeys.wide(spelling)) {
        PBEParametersGenerator generator = new PKCS12ParametersGenerator(new SHA1Digest());
        generator.init(password, pkcs12.getIV(), cost);
        byte[] plain =
            cipher.decrypt(
                cipher.engine == null
                    ? generator.generateDerivedParameters(cipher.bits)
                    : generator.generateDerivedParameters(cipher.bits, 64),
                ciphertext);
        if (DerObjects.sequence(plain) != null) {
          return plain;
        }
      }
      return null;
    };
  }

  /** Returns the length of the IV that follows a cipher's name in {@code DEK-Info}. */
  static int ivLength(Origin origin, String name) throws PsaException {
    return named(origin, name).ivLength();
  }

  /** Returns the decryption of OpenSSL's older PEM. */
  static Decryption traditional(Origin origin, String name, byte[] iv) throws PsaException {
    Cipher cipher = named(origin, name);
    return (spelling, ciphertext) -> {
      OpenSSLPBEParametersGenerator generator = new OpenSSLPBEParametersGenerator();
      generator.init(Strings.toByteArray(spelling), Arrays.copyOf(iv, 8));
      return cipher.decrypt(
          new ParametersWithIV(generator.generateDerivedParameters(cipher.bits), iv), ciphertext);
    };
  }

  private static Cipher named(Origin origin, String name) throws PsaException {
    return find(origin, MODERN, cipher -> cipher.name.equalsIgnoreCase(name), Text.quote(name));
  }

  private static Cipher find(Origin origin, List<Cipher> among, ASN1ObjectIdentifier oid)
      throws PsaException {
    return find(origin, among, cipher -> cipher.oid.equals(oid.getId()), "OID " + oid);
  }

  private static Cipher find(Origin origin, List<Cipher> among, Predicate<Cipher> test, String what)
      throws PsaException {
    return among.stream()
        .filter(test)
        .findFirst()
        .orElseThrow(() -> PasswordKeys.unsupported(origin, what));
  }
}
