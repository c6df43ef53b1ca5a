package io.psa4j.internal.key;

import io.psa4j.PsaException;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import java.math.BigInteger;

/**
 * Keys that another process keeps. That keeper runs the PSA API on {@link LocalKey}s, so nothing
 * here checks a policy, and no secret that the caller may not read comes back.
 */
public interface RemoteKeyring extends Keyring {
  /** Has the keeper generate a persistent key, whose bytes are then never in this process. */
  KeySlot generate(KeyAttributes attributes, BigInteger rsaExponent) throws PsaException;

  /** Starts a derivation at the keeper, which takes this keyring's keys alone as inputs. */
  Derivation<Enum<?>> derivation(Algorithm algorithm) throws PsaException;
}
