package io.psa4j.conformance.vectors.mbed;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;

/** A key's type and bytes. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Material(KeyType type, byte[] bytes) {
  PsaKey load(Trial t, Algorithm algorithm, KeyUsage... usage) throws PsaException {
    return t.key(type, bytes, algorithm, usage);
  }

  PsaKey load(PsaCrypto crypto, KeyAttributes attributes) throws PsaException {
    if (attributes.lifetime().location() == Build.TEST_DRIVER_LOCATION) {
      throw Rule.MBED_DRIVER.skip();
    }
    return crypto.importKey(attributes.withType(type), bytes);
  }
}
