package io.psa4j.internal.format;

import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.jspecify.annotations.Nullable;

/** What a PKCS#1 v1.5 signature puts in front of a hash (RFC 8017, 9.2). */
public final class DigestInfo {
  private static final String NIST = "2.16.840.1.101.3.4.2.";

  private static final Map<HashFunction, String> OIDS =
      Map.ofEntries(
          Map.entry(HashFunction.SHA_256, NIST + 1),
          Map.entry(HashFunction.SHA_384, NIST + 2),
          Map.entry(HashFunction.SHA_512, NIST + 3),
          Map.entry(HashFunction.SHA_224, NIST + 4),
          Map.entry(HashFunction.SHA_512_224, NIST + 5),
          Map.entry(HashFunction.SHA_512_256, NIST + 6));

  private final byte[] prefix;

  private DigestInfo(byte[] prefix) {
    this.prefix = prefix;
  }

  /** Returns the OID of a hash, or null if it has none. */
  public static @Nullable String oid(HashFunction hash) {
    return OIDS.get(hash);
  }

  /** Returns the wrapping for an algorithm, empty for the raw one, or null if its hash has none. */
  public static @Nullable DigestInfo of(Algorithm algorithm) {
    HashFunction hash = HashFunction.in(algorithm.code());
    if (hash == null) {
      return new DigestInfo(new byte[0]);
    }
    String oid = oid(hash);
    if (oid == null) {
      return null;
    }
    byte[] whole =
        Der.encode(
            new org.bouncycastle.asn1.x509.DigestInfo(
                new AlgorithmIdentifier(new ASN1ObjectIdentifier(oid), DERNull.INSTANCE),
                new byte[hash.length()]));
    return new DigestInfo(Arrays.copyOf(whole, whole.length - hash.length()));
  }

  public int overhead() {
    return prefix.length;
  }

  public byte[] around(byte[] hash) {
    return ByteBuffer.allocate(prefix.length + hash.length).put(prefix).put(hash).array();
  }
}
