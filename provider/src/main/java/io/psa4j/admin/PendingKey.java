package io.psa4j.admin;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.jcakey.PlainKeys;
import io.psa4j.internal.keyfile.Origin;
import io.psa4j.internal.keyfile.SelfSigned;
import io.psa4j.internal.keyfile.SourceKey;
import io.psa4j.internal.usage.WorkingUses;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.cert.X509Certificate;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a key that no store has yet. Once they are wiped it refuses, lest zeros be stored.
 */
final class PendingKey {
  private final KeyData data;
  private final @Nullable String algorithm;
  private final @Nullable Origin origin;
  private boolean wiped;

  /** Takes over the bytes of a key that was found in a file. */
  PendingKey(SourceKey found) {
    this(found.data(), found.algorithm(), found.origin());
  }

  private PendingKey(KeyData data, @Nullable String algorithm, @Nullable Origin origin) {
    this.data = data;
    this.algorithm = algorithm;
    this.origin = origin;
  }

  static PendingKey generate(KeyAttributes wanted) throws PsaException {
    KeyAttributes type = KeyAttributes.of(wanted.type(), wanted.bits());
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey key = crypto.generateKey(type.withUsage(KeyUsage.EXPORT));
    try {
      return new PendingKey(new KeyData(type, crypto.exportKey(key)), null, null);
    } finally {
      crypto.destroyKey(key);
    }
  }

  /** Returns its type and size. */
  KeyAttributes type() {
    return data.attributes();
  }

  /** Returns its name in the JCA. A generated HMAC key is named after its policy's hash. */
  String algorithm(KeyAttributes policy) {
    return algorithm != null ? algorithm : JcaKeys.defaultAlgorithm(policy);
  }

  KeyAttributes everyUse(boolean exportable) throws PsaException {
    try {
      return PlainKeys.forEntry(type(), algorithm(type()), exportable);
    } catch (PsaException e) {
      throw blamed(e);
    }
  }

  X509Certificate certify(SelfSigned certificate) throws PsaException {
    try (KeyData key = copy(type())) {
      return certificate.issue(key, algorithm(type()));
    } catch (PsaException e) {
      throw blamed(e);
    }
  }

  KeyAttributes choose(KeyAttributes present, NewEntry.PolicyChoice choice) throws PsaException {
    PsaCrypto crypto = PsaCrypto.create();
    try (KeyData key = copy(present)) {
      PsaKey trial = crypto.importKey(present, key.bytes());
      try {
        return choice.choose(trial);
      } finally {
        crypto.destroyKey(trial);
      }
    } catch (PsaException e) {
      throw blamed(e);
    }
  }

  /** Refuses a policy under which the key could do nothing, since none can be widened later. */
  void checkOfUse(KeyAttributes policy) throws PsaException {
    KeyAttributes unused =
        choose(
            policy,
            trial -> {
              if (policy.usage().contains(KeyUsage.EXPORT)
                  || works(trial, policy.algorithm())
                  || works(trial, policy.secondAlgorithm())) {
                return policy;
              }
              throw new PsaException(
                  Status.INVALID_ARGUMENT,
                  "The key ("
                      + policy
                      + ") could be neither used nor exported. State a usage and an algorithm that"
                      + " fit it and each other.");
            });
  }

  private static boolean works(PsaKey key, Algorithm algorithm) throws PsaException {
    return !Collections.disjoint(key.attributes().usage(), WorkingUses.of(key, algorithm));
  }

  synchronized KeyData copy(KeyAttributes attributes) throws PsaException {
    if (wiped) {
      throw new PsaException(
          Status.BAD_STATE,
          "The new key has been wiped, because it or its import was closed. Add it before that.");
    }
    return new KeyData(attributes, data.bytes().clone());
  }

  private PsaException blamed(PsaException e) {
    return origin == null ? e : origin.blame(e);
  }

  synchronized void wipe() {
    wiped = true;
    data.close();
  }
}
