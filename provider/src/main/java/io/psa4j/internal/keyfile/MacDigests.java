package io.psa4j.internal.keyfile;

import java.util.Map;
import java.util.function.Supplier;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.GOST3411Digest;
import org.bouncycastle.crypto.digests.GOST3411_2012_256Digest;
import org.bouncycastle.crypto.digests.GOST3411_2012_512Digest;
import org.bouncycastle.crypto.digests.MD2Digest;
import org.bouncycastle.crypto.digests.MD4Digest;
import org.bouncycastle.crypto.digests.MD5Digest;
import org.bouncycastle.crypto.digests.RIPEMD128Digest;
import org.bouncycastle.crypto.digests.RIPEMD160Digest;
import org.bouncycastle.crypto.digests.RIPEMD256Digest;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.bouncycastle.crypto.digests.SHA224Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.digests.SHA3Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;
import org.bouncycastle.crypto.digests.SHA512tDigest;
import org.bouncycastle.crypto.digests.SHAKEDigest;
import org.bouncycastle.crypto.digests.SM3Digest;
import org.jspecify.annotations.Nullable;

/** The hashes that the MAC of a PKCS12 file may name. Several are weak; all are read. */
final class MacDigests {
  private static final String NIST = "2.16.840.1.101.3.4.2.";
  private static final Map<String, Supplier<Digest>> BY_OID =
      Map.ofEntries(
          Map.entry("1.2.840.113549.2.2", MD2Digest::new),
          Map.entry("1.2.840.113549.2.4", MD4Digest::new),
          Map.entry("1.2.840.113549.2.5", MD5Digest::new),
          Map.entry("1.3.14.3.2.26", SHA1Digest::new),
          Map.entry(NIST + 1, SHA256Digest::new),
          Map.entry(NIST + 2, SHA384Digest::new),
          Map.entry(NIST + 3, SHA512Digest::new),
          Map.entry(NIST + 4, SHA224Digest::new),
          Map.entry(NIST + 5, () -> new SHA512tDigest(224)),
          Map.entry(NIST + 6, () -> new SHA512tDigest(256)),
          Map.entry(NIST + 7, () -> new SHA3Digest(224)),
          Map.entry(NIST + 8, () -> new SHA3Digest(256)),
          Map.entry(NIST + 9, () -> new SHA3Digest(384)),
          Map.entry(NIST + 10, () -> new SHA3Digest(512)),
          Map.entry(NIST + 11, () -> new SHAKEDigest(128)),
          Map.entry(NIST + 12, () -> new SHAKEDigest(256)),
          Map.entry("1.3.36.3.2.1", RIPEMD160Digest::new),
          Map.entry("1.3.36.3.2.2", RIPEMD128Digest::new),
          Map.entry("1.3.36.3.2.3", RIPEMD256Digest::new),
          Map.entry("1.2.156.10197.1.401", SM3Digest::new),
          Map.entry("1.2.643.2.2.9", GOST3411Digest::new),
          Map.entry("1.2.643.7.1.1.2.2", GOST3411_2012_256Digest::new),
          Map.entry("1.2.643.7.1.1.2.3", GOST3411_2012_512Digest::new));

  private MacDigests() {}

  static @Nullable Digest of(ASN1ObjectIdentifier oid) {
    Supplier<Digest> digest = BY_OID.get(oid.getId());
    return digest == null ? null : digest.get();
  }
}
