package io.psa4j.internal.jca;

import io.psa4j.PsaException;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.core.KeyMaker;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.Key;
import java.security.Provider;
import org.jspecify.annotations.Nullable;

/** What the services of one provider share. */
final class Backend {
  final Provider provider;
  final PsaCrypto crypto = PsaCrypto.create();
  final KeyMaker keys = new KeyMaker(KeyMaker.builtInDrivers(), null);

  Backend(Provider provider) {
    this.provider = provider;
  }

  /**
   * Imports a plain key as a volatile one, with the stated policy or else with none to speak of.
   */
  KeySlot importPlain(Key key, KeyType secretType, @Nullable KeyAttributes stated)
      throws PsaException {
    try (KeyData plain = PlainKeys.read(key, secretType)) {
      KeyAttributes attributes =
          stated == null
              ? PlainKeys.unrestricted(plain.attributes(), /* exportable= */ true)
              : PlainKeys.complete(stated, plain.attributes());
      // HMAC pads its key with zeros, so this is the empty key, which the JDK takes and PSA does
      // not.
      boolean emptyHmac = plain.bytes().length == 0 && secretType.equals(KeyType.HMAC);
      return keys.importKey(attributes, emptyHmac ? new byte[1] : plain.bytes());
    }
  }
}
