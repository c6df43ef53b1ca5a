package io.psa4j.conformance.bench.task;

/** One thread's object for one primitive. Each call is a whole operation, from {@code init} on. */
interface Engine {
  /** Makes engines that share their keys. */
  interface Factory {
    /**
     * Makes one.
     *
     * @param signature what a verifier holds its input against
     */
    Engine create(byte[] signature) throws Exception;
  }

  /** Returns bytes, or for a verifier whether it accepts. */
  Object apply(byte[] input) throws Exception;

  /** Returns the last output as it would be sent: a ciphertext has its nonce before it. */
  default byte[] framed(byte[] output) {
    return output;
  }
}
