package io.psa4j.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.key.RemoteKeyring;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import java.io.ByteArrayOutputStream;

/** A key of a {@link Keeper}. */
final class KeptKey extends RemoteKey {
  final KeySlot real;
  private final Keeper keeper;
  private final PsaCrypto crypto;

  KeptKey(Keeper keeper, KeySlot real) {
    this.keeper = keeper;
    this.crypto = keeper.crypto();
    this.real = real;
  }

  @Override
  public RemoteKeyring keyring() {
    return keeper;
  }

  @Override
  public KeyAttributes attributes() {
    return real.attributes();
  }

  @Override
  public void checkAlive() throws PsaException {
    real.checkAlive();
  }

  @Override
  public void destroy() throws PsaException {
    crypto.destroyKey(real);
  }

  @Override
  public void purge() {
    real.purge();
  }

  @Override
  public KeyData export(boolean recorded) throws PsaException {
    return real.export(recorded);
  }

  @Override
  public KeyData publicHalf(Drivers drivers) throws PsaException {
    byte[] half = crypto.exportPublicKey(real);
    return new KeyData(attributes().withType(attributes().type().publicKey()), half);
  }

  @Override
  public void checkUsage(Algorithm algorithm, KeyUsage usage) throws PsaException {
    crypto.checkKeyUsage(real, algorithm, usage);
  }

  @Override
  public Message mac(KeyUsage usage, Algorithm algorithm) throws PsaException {
    return message(
        usage == KeyUsage.SIGN_MESSAGE
            ? crypto.mac().signSetup(real, algorithm)
            : crypto.mac().verifySetup(real, algorithm));
  }

  @Override
  public Message signature(KeyUsage usage, Algorithm algorithm) throws PsaException {
    return message(
        usage == KeyUsage.SIGN_MESSAGE
            ? crypto.signature().signSetup(real, algorithm)
            : crypto.signature().verifySetup(real, algorithm));
  }

  private static Message message(MessageOperation operation) {
    ByteArrayOutputStream unsent = new ByteArrayOutputStream();
    return new Message() {
      @Override
      public void update(byte[] input, int offset, int length) {
        unsent.write(input, offset, length);
      }

      @Override
      public byte[] sign(byte[] context) throws PsaException {
        send(context);
        return ((SignOperation) operation).finish();
      }

      @Override
      public void verify(byte[] context, byte[] signature) throws PsaException {
        send(context);
        ((VerifyOperation) operation).finish(signature);
      }

      private void send(byte[] context) throws PsaException {
        operation.setContext(context);
        operation.update(unsent.toByteArray());
      }
    };
  }

  @Override
  public KeySlot copyKey(KeyAttributes attributes) throws PsaException {
    return keeper.handOut(crypto.copyKey(real, attributes));
  }

  @Override
  public KeySlot unwrap(Algorithm algorithm, byte[] wrapped, KeyAttributes attributes)
      throws PsaException {
    return keeper.handOut(crypto.keyWrap().unwrap(attributes, real, algorithm, wrapped));
  }

  @Override
  public KeySlot agree(Algorithm algorithm, byte[] peer, KeyAttributes attributes)
      throws PsaException {
    return keeper.handOut(crypto.keyAgreement().agree(real, algorithm, peer, attributes));
  }

  @Override
  public Encapsulated encapsulate(Algorithm algorithm, KeyAttributes attributes)
      throws PsaException {
    Encapsulation made = crypto.encapsulation().encapsulate(real, algorithm, attributes);
    return new Encapsulated(keeper.handOut(made.key()), made.ciphertext());
  }

  @Override
  public KeySlot decapsulate(Algorithm algorithm, byte[] ciphertext, KeyAttributes attributes)
      throws PsaException {
    return keeper.handOut(
        crypto.encapsulation().decapsulate(real, algorithm, ciphertext, attributes));
  }

  @Override
  public Exchange pake(Algorithm algorithm, EccFamily family, int bits, boolean confirmed)
      throws PsaException {
    PakeOperation operation =
        crypto.pake().setup(real, new PakeSuite(algorithm, family, bits, confirmed));
    return new Exchange() {
      @Override
      public void introduce(Enum<?> role, byte[] user, byte[] peer, byte[] context)
          throws PsaException {
        operation.setRole((PakeRole) role);
        operation.setUser(user);
        operation.setPeer(peer);
        if (context != null) {
          operation.setContext(context);
        }
      }

      @Override
      public byte[] output(Enum<?> step) throws PsaException {
        return operation.output((PakeStep) step);
      }

      @Override
      public void input(Enum<?> step, byte[] bytes) throws PsaException {
        operation.input((PakeStep) step, bytes);
      }

      @Override
      public KeySlot sharedKey(KeyAttributes attributes) throws PsaException {
        return keeper.handOut(operation.sharedKey(attributes));
      }

      @Override
      public void close() {
        operation.close();
      }
    };
  }

  @Override
  protected <P extends Primitive> P primitive(
      Class<P> primitive, KeyUsage usage, Algorithm algorithm) throws PsaException {
    // What would give away more than the public call must not be asked for.
    assertThat(usage).isNotIn(KeyUsage.SIGN_MESSAGE, KeyUsage.VERIFY_MESSAGE);
    assertThat(algorithm.derivation()).isEqualTo(Algorithm.NONE);
    crypto.checkKeyUsage(real, algorithm, usage);
    return real.use(DriverSets.inJava(), primitive, usage, algorithm, (key, checked) -> {});
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof KeptKey key && real.equals(key.real);
  }

  @Override
  public int hashCode() {
    return real.hashCode();
  }
}
