package io.psa4j.internal.keyring;

import io.psa4j.PsaException;
import io.psa4j.internal.support.JdkCrypto;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/**
 * A KeyStore entry as it is stored.
 *
 * @param keyId 0 for a trusted certificate
 */
record EntryRecord(int keyId, String algorithm, List<byte[]> certificates, Instant created) {
  byte[] encode() {
    RecordWriter out = new RecordWriter();
    out.time(created);
    out.number(keyId);
    out.text(algorithm);
    out.number(certificates.size());
    certificates.forEach(out::bytes);
    return out.finish();
  }

  static EntryRecord decode(byte[] encoded) throws PsaException {
    RecordReader in = new RecordReader(encoded);
    Instant created = in.time();
    int keyId = in.number();
    String algorithm = in.text();
    List<byte[]> certificates = new ArrayList<>();
    for (int count = in.number(); count > 0; count--) {
      certificates.add(in.bytes());
    }
    return new EntryRecord(keyId, algorithm, certificates, created);
  }

  /** Returns what tells a trusted certificate from any other. */
  String fingerprint() {
    return HexFormat.of().formatHex(JdkCrypto.sha256(certificates.get(0)));
  }

  /** Returns whether this is an entry for just that trusted certificate. */
  boolean trusts(byte[] certificate) {
    return keyId == 0 && Arrays.equals(certificates.get(0), certificate);
  }
}
