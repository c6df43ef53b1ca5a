package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BAD_STATE;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.keys.KeyUsage.DECRYPT;
import static io.psa4j.keys.KeyUsage.ENCRYPT;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.AeadOperation;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.PsaKey;
import java.util.ArrayList;
import java.util.List;

/** The test function on the order of an AEAD's calls. */
final class AeadStateFunctions {
  private AeadStateFunctions() {}

  static void aeadMultipartStateTest(
      Trial t, Material material, Algorithm algorithm, AeadFunctions.Message m)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, ENCRYPT, DECRYPT);
    Checks.Call<AeadOperation> encryption = () -> t.crypto().aead().encryptSetup(key, algorithm);
    Checks.Call<AeadOperation> decryption = () -> t.crypto().aead().decryptSetup(key, algorithm);
    States.Step<AeadOperation> lengths = op -> op.setLengths(m.data().length, m.input().length);
    States.Step<AeadOperation> noLengths = op -> op.setLengths(0, 0);
    States.Step<AeadOperation> nonce = op -> op.setNonce(m.nonce());
    States.Step<AeadOperation> generate = AeadOperation::generateNonce;
    States.Step<AeadOperation> data = op -> op.updateAssociatedData(m.data());
    States.Step<AeadOperation> input = op -> op.update(m.input());
    States.Step<AeadOperation> finish = AeadOperation::finish;
    States.Step<AeadOperation> verify = op -> op.verify(new byte[Sizes.aeadTagLength(algorithm)]);

    States.inactiveAfter(
        t,
        encryption,
        AeadOperation::close,
        List.of(lengths, nonce, generate, data, input, finish));
    States.inactiveAfter(t, decryption, AeadOperation::close, List.of(verify));

    // Mbed TLS takes the lengths after the nonce too. The specification wants them before it.
    t.accept(Rule.LENGTHS_FIRST);
    List<List<States.Step<AeadOperation>>> misordered =
        new ArrayList<>(
            List.of(
                List.of(data),
                List.of(input),
                List.of(finish),
                List.of(lengths, lengths),
                List.of(lengths, nonce, data, input, data),
                List.of(lengths, nonce, data, input, finish, lengths),
                List.of(lengths, nonce, verify)));
    boolean ccm = algorithm.withFullTag().equals(Algorithm.CCM);
    for (States.Step<AeadOperation> start : List.of(nonce, generate)) {
      misordered.addAll(
          List.of(
              List.of(lengths, start, nonce),
              List.of(lengths, start, generate),
              List.of(lengths, start, lengths)));
      misordered.addAll(
          ccm
              ? List.of(List.of(start))
              : List.of(
                  List.of(start, lengths),
                  List.of(start, data, lengths),
                  List.of(start, input, lengths),
                  List.of(start, finish, lengths),
                  List.of(start, input, data)));
    }
    for (List<States.Step<AeadOperation>> steps : misordered) {
      States.lastFails(t, BAD_STATE, encryption, steps);
    }
    for (List<States.Step<AeadOperation>> steps :
        List.of(List.of(verify), List.of(lengths, generate), List.of(lengths, nonce, finish))) {
      States.lastFails(t, BAD_STATE, decryption, steps);
    }

    // Less or more than was stated.
    States.lastFails(t, INVALID_ARGUMENT, decryption, List.of(lengths, nonce, verify));
    for (List<States.Step<AeadOperation>> steps :
        List.of(
            List.of(lengths, nonce, finish),
            List.of(lengths, nonce, input),
            List.of(lengths, nonce, data, finish),
            List.of(noLengths, nonce, data),
            List.of(noLengths, nonce, input),
            List.of(lengths, nonce, data, data),
            List.of(lengths, nonce, data, input, input))) {
      States.lastFails(t, INVALID_ARGUMENT, encryption, steps);
    }

    // Very large lengths. Mbed TLS's CCM takes less associated data than CCM itself does.
    if (ccm) {
      t.accept(Rule.MBED_LIMIT);
    }
    try (AeadOperation operation = encryption.run()) {
      operation.setLengths(0xffffffffL, m.input().length);
      nonce.on(operation);
    }
    if (algorithm.withFullTag().equals(Algorithm.GCM)) {
      States.lastFails(
          t, INVALID_ARGUMENT, encryption, List.of(op -> op.setLengths(Long.MAX_VALUE, 0)));
      States.lastFails(
          t, INVALID_ARGUMENT, encryption, List.of(op -> op.setLengths(0, Long.MAX_VALUE)));
    }
  }
}
