package io.psa4j.crypto;

import static io.psa4j.crypto.PakeStep.CONFIRM;
import static io.psa4j.crypto.PakeStep.KEY_SHARE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;

/** Both sides of a PAKE, with seeded scalars, and the messages between them in order. */
final class Exchange {
  static final Algorithm HKDF = Algorithm.hkdf(Algorithm.SHA_256);
  static final KeyAttributes SHARED =
      KeyAttributes.of(KeyType.DERIVE).withUsage(KeyUsage.DERIVE).withAlgorithm(HKDF);

  private static final PsaCrypto CRYPTO = PsaCrypto.create();

  record Message(boolean fromClient, PakeStep step) {}

  final PakeOperation client;
  final PakeOperation server;
  final List<Message> script = new ArrayList<>();
  final List<byte[]> sent = new ArrayList<>();

  Exchange(PakeSuite suite, long seed) throws PsaException {
    this(suite, suite, "password", seed);
  }

  Exchange(PakeSuite clientSuite, PakeSuite serverSuite, String clientPassword, long seed)
      throws PsaException {
    Random random = new Random(seed);
    client = side(clientSuite, clientPassword, true, random);
    server = side(serverSuite, "password", false, random);
    if (Pakes.isJpake(clientSuite)) {
      for (boolean fromClient : new boolean[] {true, true, false, false, false, true}) {
        Jpake.STEPS.forEach(step -> script.add(new Message(fromClient, step)));
      }
    } else {
      script.addAll(List.of(new Message(true, KEY_SHARE), new Message(false, KEY_SHARE)));
      script.addAll(
          clientSuite.confirmed()
              ? List.of(new Message(false, CONFIRM), new Message(true, CONFIRM))
              : List.of());
    }
  }

  private static PakeOperation side(PakeSuite suite, String password, boolean client, Random random)
      throws PsaException {
    PsaKey key = key(suite, password, client);
    BigInteger order = Pakes.curve(suite).parameters().getN();
    PakeOperation operation =
        CRYPTO.pake().setup(key, suite, () -> new BigInteger(600, random).mod(order));
    operation.setRole(
        Pakes.isJpake(suite) ? PakeRole.NONE : client ? PakeRole.CLIENT : PakeRole.SERVER);
    operation.setUser((client ? "phone" : "lamp").getBytes(UTF_8));
    operation.setPeer((client ? "lamp" : "phone").getBytes(UTF_8));
    return operation;
  }

  static PsaKey key(PakeSuite suite, String password, boolean client) throws PsaException {
    KeyAttributes policy =
        KeyAttributes.of(KeyType.PASSWORD)
            .withUsage(KeyUsage.DERIVE)
            .withAlgorithm(suite.algorithm());
    Algorithm pbkdf2 = Algorithm.pbkdf2Hmac(Algorithm.SHA_256);
    PsaKey text = CRYPTO.importKey(policy.withSecondAlgorithm(pbkdf2), password.getBytes(UTF_8));
    if (Pakes.isJpake(suite)) {
      return text;
    }
    try (DerivationOperation derivation = CRYPTO.keyDerivation().setup(pbkdf2)) {
      derivation.input(DerivationInput.COST, 1);
      derivation.input(DerivationInput.SALT, new byte[16]);
      derivation.input(DerivationInput.PASSWORD, text);
      PsaKey pair =
          derivation.outputKey(
              policy.withType(KeyType.spake2pKeyPair(suite.family())).withBits(suite.bits()));
      return client
          ? pair
          : CRYPTO.importKey(
              policy.withType(pair.attributes().type().publicKey()), CRYPTO.exportPublicKey(pair));
    }
  }

  PakeOperation sender(int index) {
    return script.get(index).fromClient() ? client : server;
  }

  PakeOperation receiver(int index) {
    return script.get(index).fromClient() ? server : client;
  }

  /** Passes the next message on, as it is or changed. */
  void next(UnaryOperator<byte[]> change) throws PsaException {
    int index = sent.size();
    sent.add(sender(index).output(script.get(index).step()));
    receiver(index).input(script.get(index).step(), change.apply(sent.get(index).clone()));
  }

  Exchange runTo(int count) throws PsaException {
    while (sent.size() < count) {
      next(UnaryOperator.identity());
    }
    return this;
  }

  Exchange run() throws PsaException {
    return runTo(script.size());
  }

  static byte[] derived(PsaKey shared) throws PsaException {
    try (DerivationOperation hkdf = CRYPTO.keyDerivation().setup(HKDF)) {
      hkdf.input(DerivationInput.SECRET, shared);
      hkdf.input(DerivationInput.INFO, new byte[0]);
      return hkdf.outputBytes(32);
    }
  }

  boolean agrees() throws PsaException {
    return Arrays.equals(derived(client.sharedKey(SHARED)), derived(server.sharedKey(SHARED)));
  }
}
