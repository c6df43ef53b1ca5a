package io.psa4j.crypto;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.Derivation;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.Keyring;
import io.psa4j.internal.key.RemoteKeyring;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;

/**
 * Stands in for another process that keeps keys. What it hands out are {@link RemoteKey}s, and it
 * answers each of their calls with the PSA API on the real key.
 */
public final class Keeper implements RemoteKeyring {
  private final Keyring real;
  private final PsaCrypto crypto;

  /** How often a key's bytes have been given to the keeper. */
  int keysReceived;

  public Keeper(Keyring real) {
    this.real = real;
    this.crypto = new PsaCrypto(new KeyMaker(DriverSets.inJava(), real));
  }

  PsaCrypto crypto() {
    return crypto;
  }

  /** Returns the API as a client of this keeper has it. */
  PsaCrypto client() {
    return new PsaCrypto(new KeyMaker(DriverSets.inJava(), this));
  }

  KeySlot handOut(PsaKey key) throws PsaException {
    return new KeptKey(this, KeySlot.of(key));
  }

  private static KeySlot behind(PsaKey key) throws PsaException {
    return ((KeptKey) KeySlot.of(key)).real;
  }

  @Override
  public KeySlot key(int id) throws PsaException {
    return handOut(real.key(id));
  }

  @Override
  public KeySlot create(KeyData key, AuditEvent.Type origin) throws PsaException {
    keysReceived++;
    return handOut(real.create(key, origin));
  }

  @Override
  public KeySlot generate(KeyAttributes attributes, BigInteger rsaExponent) throws PsaException {
    return handOut(
        attributes.type().equals(KeyType.RSA_KEY_PAIR)
            ? crypto.generateKey(attributes, rsaExponent)
            : crypto.generateKey(attributes));
  }

  @Override
  public Derivation<Enum<?>> derivation(Algorithm algorithm) throws PsaException {
    DerivationOperation operation = crypto.keyDerivation().setup(algorithm);
    return new Derivation<>() {
      @Override
      public long capacity() throws PsaException {
        return operation.capacity();
      }

      @Override
      public void setCapacity(long bytes) throws PsaException {
        operation.setCapacity(bytes);
      }

      @Override
      public void input(Enum<?> step, byte[] value) throws PsaException {
        operation.input((DerivationInput) step, value);
      }

      @Override
      public void input(Enum<?> step, long value) throws PsaException {
        operation.input((DerivationInput) step, value);
      }

      @Override
      public void input(Enum<?> step, PsaKey key) throws PsaException {
        operation.input((DerivationInput) step, behind(key));
      }

      @Override
      public void inputAgreement(Enum<?> step, PsaKey key, byte[] peer) throws PsaException {
        operation.inputAgreement((DerivationInput) step, behind(key), peer);
      }

      @Override
      public byte[] outputBytes(int length) throws PsaException {
        return operation.outputBytes(length);
      }

      @Override
      public PsaKey outputKey(KeyAttributes attributes) throws PsaException {
        return handOut(operation.outputKey(attributes));
      }

      @Override
      public void verifyBytes(byte[] expected) throws PsaException {
        operation.verifyBytes(expected);
      }

      @Override
      public void verifyKey(PsaKey expected) throws PsaException {
        operation.verifyKey(behind(expected));
      }

      @Override
      public void close() {
        operation.close();
      }
    };
  }

  @Override
  public Aliases.Entry resolve(KeyReference reference) throws PsaException {
    return handOut(real.resolve(reference));
  }

  private Aliases.Entry handOut(Aliases.Entry entry) throws PsaException {
    return new Aliases.Entry(
        handOut(entry.key()),
        entry.algorithm(),
        entry.certificates(),
        entry.created(),
        entry.version());
  }

  @Override
  public Aliases aliases() {
    Aliases aliases = real.aliases();
    return new Aliases() {
      @Override
      public List<String> list() throws PsaException {
        return aliases.list();
      }

      @Override
      public long version(String alias) throws PsaException {
        return aliases.version(alias);
      }

      @Override
      public long changeCount() throws PsaException {
        return aliases.changeCount();
      }

      @Override
      public Optional<Entry> get(String alias) throws PsaException {
        Entry entry = aliases.get(alias).orElse(null);
        return entry == null || entry.key() == null
            ? Optional.ofNullable(entry)
            : Optional.of(handOut(entry));
      }

      @Override
      public void putNew(List<NewKey> keys) throws PsaException {
        aliases.putNew(keys);
      }

      @Override
      public void put(
          String alias,
          KeySlot key,
          KeyAttributes stated,
          String algorithm,
          List<byte[]> certificates)
          throws PsaException {
        aliases.put(
            alias, key instanceof KeptKey kept ? kept.real : key, stated, algorithm, certificates);
      }

      @Override
      public void putCertificate(String alias, byte[] certificate) throws PsaException {
        aliases.putCertificate(alias, certificate);
      }

      @Override
      public void remove(String alias) throws PsaException {
        aliases.remove(alias);
      }
    };
  }
}
