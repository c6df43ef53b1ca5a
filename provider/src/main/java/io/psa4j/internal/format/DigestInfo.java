package io.psa4j.internal.format;

import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.jspecify.annotations.Nullable;

/** What a PKCS#1 v1.5 signature puts in front of a hash (RFC 8017, 9.2). */
public final class DigestInfo {
  private final byte[] prefix;

  private DigestInfo(byte[] prefix) {
    this.prefix = prefix;
  }

  /** Returns the wrapping for an algorithm, empty for the raw one, or null if its hash has none. */
  public static @Nullable DigestInfo of(Algorithm algorithm) {
    HashFunction hash = HashFunction.in(algorithm.code());
    if (hash == null) {
      return new DigestInfo(new byte[0]);
    }
    String oid = hash.signedOid();
    if (oid == null || hash == HashFunction.SHAKE128_256 || hash == HashFunction.SHAKE256_512) {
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
