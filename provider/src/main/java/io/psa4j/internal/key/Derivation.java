package io.psa4j.internal.key;

import io.psa4j.PsaException;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.PsaKey;

/**
 * A key derivation in progress, where its input keys live. The methods, their order and their
 * failures are those of the public {@code DerivationOperation}.
 *
 * @param <I> the names of the inputs
 */
public interface Derivation<I> extends AutoCloseable {
  long capacity() throws PsaException;

  void setCapacity(long bytes) throws PsaException;

  void input(I step, byte[] value) throws PsaException;

  void input(I step, long value) throws PsaException;

  void input(I step, PsaKey key) throws PsaException;

  void inputAgreement(I step, PsaKey key, byte[] peer) throws PsaException;

  byte[] outputBytes(int length) throws PsaException;

  PsaKey outputKey(KeyAttributes attributes) throws PsaException;

  void verifyBytes(byte[] expected) throws PsaException;

  void verifyKey(PsaKey expected) throws PsaException;

  @Override
  void close();
}
