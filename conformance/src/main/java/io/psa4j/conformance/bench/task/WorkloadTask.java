package io.psa4j.conformance.bench.task;

import static io.psa4j.conformance.bench.task.JcaEngines.NONCE_LENGTH;

import io.psa4j.conformance.bench.task.Workload.Kind;
import java.security.PrivateKey;
import java.security.Signature;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import javax.crypto.Cipher;

/** One primitive on an input of one length. */
public record WorkloadTask(Workload workload, int length) implements Task {
  private static final int SHORT_LENGTH = 256;
  private static final int SHORT_CALLS = 30_000;
  private static final long SHORT_NANOS = TimeUnit.MILLISECONDS.toNanos(700);

  @Override
  public void prepare(Fixtures fixtures, Contender contender) throws Exception {
    fixtures.samples();
    if (contender == Contender.PSA) {
      Contender.requireANativeLibrary();
    }
  }

  @Override
  public Work open(Fixtures fixtures, Contender contender) throws Exception {
    return open(
        contender == Contender.TINK
            ? TinkEngines.of(workload, fixtures)
            : JcaEngines.of(workload, contender, fixtures),
        JcaEngines.of(workload, Contender.JDK, fixtures));
  }

  /** Returns work whose every engine has agreed with the JDK before it is timed. */
  Work open(Engine.Factory engines, JcaEngines jdk) throws Exception {
    byte[] input = new byte[length];
    new Random(length).nextBytes(input);
    byte[] signature = workload.kind == Kind.VERIFY ? sign(jdk, input) : new byte[0];
    return () -> {
      Engine engine = engines.create(signature);
      Work.expect(isRight(engine, jdk, input), "the JDK's result for " + workload.algorithm);
      return new Work.Operation() {
        @Override
        public void warm() throws Exception {
          if (length > SHORT_LENGTH) {
            warmWithShortInputs(engine, input);
          }
        }

        @Override
        public Object run() throws Exception {
          return engine.apply(input);
        }
      };
    };
  }

  private static byte[] sign(JcaEngines jdk, byte[] input) throws Exception {
    Signature signer = Signature.getInstance(jdk.workload().algorithm, jdk.provider());
    signer.initSign((PrivateKey) jdk.key());
    signer.update(input);
    return signer.sign();
  }

  private boolean isRight(Engine engine, JcaEngines jdk, byte[] input) throws Exception {
    if (workload.kind == Kind.VERIFY) {
      return (boolean) engine.apply(input) && !(boolean) engine.apply(new byte[length]);
    }
    byte[] first = engine.framed((byte[]) engine.apply(input));
    // The second call is the one that finds whatever the first has left behind.
    byte[] output = engine.framed((byte[]) engine.apply(input));
    return switch (workload.kind) {
      case SEAL -> {
        Cipher cipher = Cipher.getInstance(workload.algorithm, jdk.provider());
        cipher.init(Cipher.DECRYPT_MODE, jdk.key(), jdk.parameters(output));
        yield !Arrays.equals(first, output)
            && Arrays.equals(
                input, cipher.doFinal(output, NONCE_LENGTH, output.length - NONCE_LENGTH));
      }
      case SIGN -> {
        Signature verifier = Signature.getInstance(workload.algorithm, jdk.provider());
        verifier.initVerify(jdk.publicKey());
        verifier.update(input);
        yield verifier.verify(output);
      }
      default -> Arrays.equals(output, (byte[]) jdk.create(new byte[0]).apply(input));
    };
  }

  /**
   * The JDK's intrinsics start only after many calls, and long inputs would take many seconds to
   * make them. Some long ones are mixed in, or the compiler would leave their branches out.
   */
  private static void warmWithShortInputs(Engine engine, byte[] input) throws Exception {
    byte[] shortInput = Arrays.copyOf(input, SHORT_LENGTH);
    long start = System.nanoTime();
    for (int i = 0; i < SHORT_CALLS && System.nanoTime() - start < SHORT_NANOS; i++) {
      engine.apply(i % 64 == 0 ? input : shortInput);
    }
  }
}
