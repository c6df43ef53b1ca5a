package io.psa4j.internal.keyring;

import io.psa4j.PsaException;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.Lifetime;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A persistent key as it is stored. Closing it wipes the key's bytes.
 *
 * @param identity random, and new for each key that is created
 * @param aliases the KeyStore entries that hold it
 */
record KeyRecord(UUID identity, KeyData key, List<String> aliases) implements AutoCloseable {
  /** Returns the half of an identity that outlasts a narrowing of the key's policy. */
  static long lineage(UUID identity) {
    return identity.getMostSignificantBits();
  }

  KeyAttributes attributes() {
    return key.attributes();
  }

  KeyRecord withAliases(List<String> aliases) {
    return new KeyRecord(identity, key, aliases);
  }

  KeyRecord withAlias(String alias) {
    return withAliases(Stream.concat(aliases.stream(), Stream.of(alias)).distinct().toList());
  }

  KeyRecord withoutAlias(String alias) {
    return withAliases(aliases.stream().filter(other -> !other.equals(alias)).toList());
  }

  /** Returns whether it has another alias, or an id that an application chose. */
  boolean hasNameBesides(String alias) {
    return attributes().id() <= KeyAttributes.MAX_USER_ID
        || aliases.stream().anyMatch(other -> !other.equals(alias));
  }

  /** Returns what tells this key from any other, in every store and under any policy. */
  String fingerprint() {
    return key.type().code() + " " + HexFormat.of().formatHex(JdkCrypto.sha256(key.bytes()));
  }

  /** Returns whether another key is this one, whatever its policy. */
  boolean isSameKey(KeyData other) {
    return key.type().equals(other.type())
        && attributes().bits() == other.attributes().bits()
        && attributes().lifetime().location() == other.attributes().lifetime().location()
        && MessageDigest.isEqual(key.bytes(), other.bytes());
  }

  byte[] encode() {
    KeyAttributes attributes = attributes();
    RecordWriter out = new RecordWriter();
    out.bytes(Encoding.uuid(identity));
    out.number(attributes.type().code());
    out.number(attributes.bits());
    out.number(attributes.lifetime().code());
    out.number(KeyUsage.encode(attributes.usage()));
    out.number(attributes.algorithm().code());
    out.number(attributes.secondAlgorithm().code());
    out.number(aliases.size());
    aliases.forEach(out::text);
    out.bytes(key.bytes());
    return out.finish();
  }

  /** Reads a record, and wipes the array. */
  static KeyRecord decode(int id, byte[] encoded) throws PsaException {
    try {
      RecordReader in = new RecordReader(encoded);
      UUID identity = Encoding.uuid(ByteBuffer.wrap(in.bytes()));
      KeyAttributes attributes =
          KeyAttributes.of(KeyType.fromCode(in.number()), in.number())
              .withLifetime(Lifetime.fromCode(in.number()))
              .withId(id)
              .withUsage(KeyUsage.decode(in.number()))
              .withAlgorithm(Algorithm.fromCode(in.number()))
              .withSecondAlgorithm(Algorithm.fromCode(in.number()));
      List<String> aliases = new ArrayList<>();
      for (int count = in.number(); count > 0; count--) {
        aliases.add(in.text());
      }
      return new KeyRecord(identity, new KeyData(attributes, in.bytes()), aliases);
    } finally {
      Secrets.wipe(encoded);
    }
  }

  @Override
  public void close() {
    key.close();
  }
}
