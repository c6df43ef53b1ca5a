package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.key.Derivation;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.key.RemoteKeyring;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.PsaKey;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A key derivation: {@code psa_key_derivation_operation_t}. Give it its inputs, read its output as
 * a stream, and close it.
 *
 * <table>
 *   <caption>The inputs in order; those in brackets may be left out</caption>
 *   <tr><td>HKDF<td>[SALT], SECRET; INFO at any time
 *   <tr><td>HKDF-Extract<td>SALT, SECRET
 *   <tr><td>HKDF-Expand<td>SECRET, INFO
 *   <tr><td>SP 800-108<td>SECRET, [LABEL], [CONTEXT]; the capacity is the output length
 *   <tr><td>TLS 1.2 PRF, PSK to master secret<td>SEED, [OTHER_SECRET for the second], SECRET, LABEL
 *   <tr><td>TLS 1.2 EC J-PAKE to premaster secret<td>SECRET
 *   <tr><td>PBKDF2<td>COST, SALT once or more, PASSWORD
 * </table>
 *
 * <p>An input out of order fails with {@code BAD_STATE}. Reading past the capacity fails with
 * {@code INSUFFICIENT_DATA} and leaves none. That and a refused capacity are the only failures that
 * do not end the operation.
 */
public final class DerivationOperation extends Operation {
  private final KeyMaker keys;
  private final Algorithm algorithm;
  private final LocalDerivation local;

  /** It starts here, and moves to the keeper of the first remote key that it is given. */
  private Derivation<? super DerivationInput> derivation;

  private @Nullable RemoteKeyring keeper;

  DerivationOperation(
      KeyMaker keys, KeyAgreements agreements, Algorithm algorithm, DerivationRules rules) {
    super(null);
    this.keys = keys;
    this.algorithm = algorithm;
    this.local = new LocalDerivation(keys, agreements, algorithm, rules);
    this.derivation = local;
  }

  /** Returns how many bytes are left: {@code psa_key_derivation_get_capacity}. */
  public long capacity() throws PsaException {
    return derivation.capacity();
  }

  /**
   * Lowers the capacity: {@code psa_key_derivation_set_capacity}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if that would raise it
   */
  public void setCapacity(long bytes) throws PsaException {
    derivation.setCapacity(bytes);
  }

  /**
   * Gives an input directly: {@code psa_key_derivation_input_bytes}. A secret given so derives no
   * key.
   */
  public void input(DerivationInput step, byte[] value) throws PsaException {
    derivation.input(step, value);
  }

  /** Gives the cost, from 1 to 2^32 - 1: {@code psa_key_derivation_input_integer}. */
  public void input(DerivationInput step, long value) throws PsaException {
    derivation.input(step, value);
  }

  /**
   * Gives a key as an input: {@code psa_key_derivation_input_key}. If it permits {@code
   * VERIFY_DERIVATION} and not {@code DERIVE}, the output can only be compared.
   */
  public void input(DerivationInput step, PsaKey key) throws PsaException {
    beside(key).input(step, key);
  }

  /** Gives the secret of a key agreement as an input: {@code psa_key_derivation_key_agreement}. */
  public void inputAgreement(DerivationInput step, PsaKey key, byte[] peer) throws PsaException {
    beside(key).inputAgreement(step, key, peer);
  }

  /** Returns the next bytes: {@code psa_key_derivation_output_bytes}. */
  public byte[] outputBytes(int length) throws PsaException {
    return derivation.outputBytes(length);
  }

  /**
   * Makes a key of the next bytes: {@code psa_key_derivation_output_key}. Every symmetric type and
   * every key pair but RSA can be derived.
   *
   * @throws PsaException {@code NOT_PERMITTED} unless the secret came from a key or an agreement
   */
  public PsaKey outputKey(KeyAttributes attributes) throws PsaException {
    if (keeper != null) {
      keys.checkStaysWith(keeper, attributes);
    }
    return derivation.outputKey(attributes);
  }

  /**
   * Compares the next bytes in constant time: {@code psa_key_derivation_verify_bytes}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if they are others
   */
  public void verifyBytes(byte[] expected) throws PsaException {
    derivation.verifyBytes(expected);
  }

  /**
   * Compares the next bytes with a PASSWORD_HASH key that permits {@code VERIFY_DERIVATION}: {@code
   * psa_key_derivation_verify_key}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if they are others
   */
  public void verifyKey(PsaKey expected) throws PsaException {
    beside(expected).verifyKey(expected);
  }

  /** Returns the derivation, having moved it to where a key lives. */
  private Derivation<? super DerivationInput> beside(PsaKey key) throws PsaException {
    // An operation that has ended says so first.
    derivation.capacity();
    return step(
        () -> {
          RemoteKeyring home =
              KeySlot.of(key) instanceof RemoteKey remote ? remote.keyring() : null;
          if (keeper == null && home != null) {
            keeper = home;
            derivation = home.derivation(algorithm);
            local.handOver(derivation);
          } else if (!Objects.equals(keeper, home)) {
            throw keysApart();
          }
          return derivation;
        });
  }

  static PsaException keysApart() {
    return new PsaException(
        Status.NOT_SUPPORTED,
        "The keys of one derivation must live in one place, and another process keeps one of these."
            + " Import the other there, or give it as bytes.");
  }

  @Override
  void wipe() {
    local.close();
    derivation.close();
  }
}
