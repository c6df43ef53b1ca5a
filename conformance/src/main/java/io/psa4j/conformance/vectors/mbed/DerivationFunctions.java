package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.INSUFFICIENT_DATA;
import static io.psa4j.Status.NOT_PERMITTED;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Bytes.slice;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DERIVE;
import static io.psa4j.keys.KeyUsage.EXPORT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.List;

/** The test functions on key derivation. */
@SuppressWarnings("ArrayRecordComponent") // Arguments are never compared.
final class DerivationFunctions {
  /** An input, given as bytes, as an integer or as a key of a type. The step 0 is left out. */
  record TypedInput(int step, int type, byte[] value, int status) {}

  /** An input whose form the case states elsewhere. */
  record Input(int step, byte[] value, int status) {}

  /** A derivation with its secret and its two other inputs. */
  record Source(Algorithm algorithm, byte[] secret, byte[] first, byte[] second) {
    DerivationOperation start(Trial t) throws PsaException {
      return Exercise.derivation(
          t, t.key(KeyType.DERIVE, secret, algorithm, DERIVE), algorithm, first, second);
    }

    DerivationOperation start(Trial t, long capacity) throws PsaException {
      DerivationOperation operation = start(t);
      operation.setCapacity(capacity);
      return operation;
    }
  }

  // The forms of the other secret.
  private static final int AS_BYTES = 0;
  private static final int AS_AGREEMENT = 2;
  private static final int AS_RAW_KEY = 11;

  private static final Algorithm HKDF = Algorithm.hkdf(Algorithm.SHA_256);

  private DerivationFunctions() {}

  private static DerivationOperation setup(Trial t, Algorithm algorithm) throws PsaException {
    return t.crypto().keyDerivation().setup(algorithm);
  }

  private static long integer(byte[] value) {
    return new BigInteger(1, value).longValue();
  }

  private static KeyAttributes exportable(KeyType type, int bits) {
    return KeyAttributes.of(type, bits).withUsage(EXPORT);
  }

  /** Reads all of an operation's capacity, and checks the count on the way. */
  static void drain(DerivationOperation operation, long capacity, Trial t) throws PsaException {
    for (long left = capacity; left > 0; ) {
      same(left, operation.capacity());
      left -= operation.outputBytes((int) Math.min(32, left)).length;
    }
    same(0, operation.capacity());
    t.refuses(INSUFFICIENT_DATA, () -> operation.outputBytes(1));
  }

  static void keyDerivationInit(Trial t) throws PsaException {
    States.inactiveAfter(
        t,
        () -> setup(t, HKDF),
        DerivationOperation::close,
        List.of(DerivationOperation::capacity));
  }

  static void deriveActionsWithoutSetup(Trial t) throws PsaException {
    States.inactiveAfter(
        t,
        () -> setup(t, HKDF),
        DerivationOperation::close,
        List.of(DerivationOperation::capacity, op -> op.outputBytes(16)));
  }

  static void deriveSetup(Trial t, Algorithm algorithm, int status) {
    t.expect(status, () -> setup(t, algorithm).close());
  }

  static void deriveSetCapacity(Trial t, Algorithm algorithm, long capacity, int status)
      throws PsaException {
    DerivationOperation operation = setup(t, algorithm);
    // SIZE_MAX stands for the largest size that can be stated.
    t.expect(status, () -> operation.setCapacity(capacity == -1 ? Long.MAX_VALUE : capacity));
  }

  static void deriveInputInvalidCost(Trial t, Algorithm algorithm, long cost) throws PsaException {
    DerivationOperation operation = setup(t, algorithm);
    t.refuses(NOT_SUPPORTED, () -> operation.input(DerivationInput.COST, cost));
  }

  static void deriveInput(
      Trial t,
      Algorithm algorithm,
      TypedInput first,
      TypedInput second,
      TypedInput third,
      KeyType outputType,
      int status)
      throws PsaException {
    boolean withoutSetup = algorithm.equals(Algorithm.NONE);
    DerivationOperation operation = setup(t, withoutSetup ? HKDF : algorithm);
    if (withoutSetup) {
      operation.close();
    }
    for (TypedInput input : List.of(first, second, third)) {
      if (input.step != 0) {
        t.expect(input.status, give(t, operation, algorithm, input));
      }
    }
    t.expect(
        status,
        outputType.equals(KeyType.NONE)
            ? () -> operation.outputBytes(1)
            : () -> operation.outputKey(KeyAttributes.of(outputType, 8)));
  }

  private static Checks.Action give(
      Trial t, DerivationOperation operation, Algorithm algorithm, TypedInput input)
      throws PsaException {
    DerivationInput step = Symbols.step(input.step);
    if (input.type == Symbols.INPUT_INTEGER) {
      return () -> operation.input(step, integer(input.value));
    }
    if (input.type == KeyType.NONE.code()) {
      return () -> operation.input(step, input.value);
    }
    PsaKey key = t.key(KeyType.fromCode(input.type & 0xffff), input.value, algorithm, DERIVE);
    return key.attributes().type().isKeyPair() && step == DerivationInput.SECRET
        ? () -> operation.inputAgreement(step, key, t.crypto().exportPublicKey(key))
        : () -> operation.input(step, key);
  }

  static void deriveOutput(
      Trial t,
      Algorithm algorithm,
      Input first,
      Input second,
      Input third,
      Input fourth,
      byte[] peer,
      int capacity,
      byte[] output,
      byte[] moreOutput,
      int otherForm,
      boolean secretAsKey,
      boolean asKey)
      throws PsaException {
    DerivationOperation operation = setup(t, algorithm);
    operation.setCapacity(capacity);
    for (Input input : List.of(first, second, third, fourth)) {
      if (input.step == 0) {
        continue;
      }
      DerivationInput step = Symbols.step(input.step);
      int type =
          switch (step) {
            case COST -> Symbols.INPUT_INTEGER;
            case SECRET, PASSWORD -> (secretAsKey ? KeyType.DERIVE : KeyType.NONE).code();
            case OTHER_SECRET ->
                (otherForm == AS_BYTES
                        ? KeyType.NONE
                        : otherForm == AS_RAW_KEY ? KeyType.RAW_DATA : KeyType.DERIVE)
                    .code();
            default -> KeyType.NONE.code();
          };
      Checks.Action action;
      if (step == DerivationInput.OTHER_SECRET && otherForm == AS_AGREEMENT) {
        PsaKey key = t.key(KeyType.eccKeyPair(EccFamily.SECP_R1), input.value, algorithm, DERIVE);
        action = () -> operation.inputAgreement(step, key, peer);
      } else {
        action =
            give(
                t,
                operation,
                algorithm,
                new TypedInput(input.step, type, input.value, input.status));
      }
      if (!t.expect(input.status, action)) {
        return;
      }
    }
    same(capacity, operation.capacity());
    if (!asKey) {
      read(t, operation, output);
      read(t, operation, moreOutput);
      return;
    }
    PsaKey key =
        t.attempt(
            secretAsKey ? SUCCESS : NOT_PERMITTED.code(),
            () -> operation.outputKey(exportable(KeyType.DERIVE, 8 * capacity)));
    if (key != null) {
      same(
          join(output, moreOutput),
          slice(t.crypto().exportKey(key), 0, output.length + moreOutput.length));
    }
  }

  private static void read(Trial t, DerivationOperation operation, byte[] expected)
      throws PsaException {
    long capacity = operation.capacity();
    if (expected.length > capacity) {
      t.refuses(INSUFFICIENT_DATA, () -> operation.outputBytes(expected.length));
    } else if (capacity > 0) {
      same(expected, operation.outputBytes(expected.length));
    }
    same(Math.max(0, capacity - expected.length), operation.capacity());
  }

  static void deriveOverCapacity(Trial t, Algorithm algorithm) throws PsaException {
    deriveFull(t, new Source(algorithm, new byte[22], new byte[] {1}, new byte[] {2}), 42);
  }

  static void deriveFull(Trial t, Source source, int capacity) throws PsaException {
    drain(source.start(t, capacity), capacity, t);
  }

  static void deriveEcjpakeToPms(
      Trial t,
      byte[] input,
      int inputStatus,
      int step,
      int capacity,
      int capacityStatus,
      byte[] output,
      int status)
      throws PsaException {
    DerivationOperation operation = setup(t, Algorithm.TLS12_ECJPAKE_TO_PMS);
    t.expect(capacityStatus, () -> operation.setCapacity(capacity));
    if (t.expect(inputStatus, () -> operation.input(Symbols.step(step), input))) {
      t.expect(status, () -> same(output, operation.outputBytes(output.length)));
    }
  }

  static void deriveKeyExercise(Trial t, Source source, KeyType type, int bits, Policy policy)
      throws PsaException {
    KeyAttributes attributes = policy.attributes().withType(type).withBits(bits);
    PsaKey key = source.start(t, (bits + 7) / 8).outputKey(attributes);
    same(attributes, t.crypto().keyAttributes(key));
    Exercise.key(t, key);
  }

  static void deriveKeyExport(Trial t, Source source, int first, int second) throws PsaException {
    DerivationOperation operation = source.start(t, first + second);
    same(
        source.start(t, first + second).outputBytes(first + second),
        join(
            t.crypto().exportKey(operation.outputKey(exportable(KeyType.RAW_DATA, 8 * first))),
            t.crypto().exportKey(operation.outputKey(exportable(KeyType.RAW_DATA, 8 * second)))));
  }

  static void deriveKeyType(Trial t, Source source, KeyType type, int bits, byte[] exported)
      throws PsaException {
    same(exported, t.crypto().exportKey(source.start(t).outputKey(exportable(type, bits))));
  }

  static void deriveKeyCustom(
      Trial t,
      Source source,
      KeyType type,
      int bits,
      int flags,
      byte[] custom,
      int status,
      byte[] exported) {
    if (flags != 0 || custom.length > 0) {
      throw Rule.NOT_IN_JAVA.skip();
    }
    t.expect(status, () -> deriveKeyType(t, source, type, bits, exported));
  }

  static void deriveKey(
      Trial t, Source source, KeyType type, int bits, int status, boolean unusedLarge)
      throws PsaException {
    DerivationOperation operation = source.start(t);
    t.expect(
        status, () -> same(bits, operation.outputKey(exportable(type, bits)).attributes().bits()));
  }
}
