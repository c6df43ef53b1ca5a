package io.psa4j.internal.jcakey;

import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyType;
import java.util.List;
import java.util.Locale;

/** The JCA names of secret keys, apart from HMAC's, which has one for each hash. */
public record SecretKind(String name, KeyType type, List<String> aliases) {
  private static final String SPAKE2P = "SPAKE2+";

  public static final List<SecretKind> ALL =
      List.of(
          new SecretKind("AES", KeyType.AES, List.of("2.16.840.1.101.3.4.1")),
          new SecretKind("ARIA", KeyType.ARIA, List.of()),
          new SecretKind("Camellia", KeyType.CAMELLIA, List.of()),
          new SecretKind("SM4", KeyType.SM4, List.of()),
          new SecretKind("ChaCha20", KeyType.CHACHA20, List.of("ChaCha20-Poly1305", "ChaCha7539")),
          new SecretKind("XChaCha20", KeyType.XCHACHA20, List.of("XChaCha20-Poly1305")),
          new SecretKind("Ascon-AEAD128", KeyType.ASCON, List.of("Ascon")),
          new SecretKind("BLAKE2", KeyType.BLAKE2, List.of()),
          new SecretKind("Generic", KeyType.DERIVE, List.of()));

  /** Returns the type of a secret key with a JCA name; raw data if the name is not a known one. */
  public static KeyType typeOf(String algorithm) {
    for (SecretKind kind : ALL) {
      if (kind.name.equalsIgnoreCase(algorithm)
          || kind.aliases.stream().anyMatch(algorithm::equalsIgnoreCase)) {
        return kind.type;
      }
    }
    String name = algorithm.toUpperCase(Locale.ROOT);
    if (name.startsWith(SPAKE2P)) {
      return KeyType.spake2pKeyPair(EccFamily.SECP_R1);
    }
    if (name.startsWith("HMAC")) {
      return KeyType.HMAC;
    }
    return name.startsWith("PBE") ? KeyType.PASSWORD : KeyType.RAW_DATA;
  }

  static String nameOf(KeyType type) {
    return ALL.stream()
        .filter(kind -> kind.type.equals(type))
        .map(SecretKind::name)
        .findFirst()
        .orElse(type.spake2pFamily().isPresent() ? SPAKE2P : "Generic");
  }
}
