package io.psa4j.internal.support;

import java.nio.ByteBuffer;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Security;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/** Draws secrets from the JDK's own generator, and wipes them. */
public final class Secrets {
  private Secrets() {}

  private static final class Randomness {
    static final SecureRandom SOURCE = open();

    private static SecureRandom open() {
      for (String algorithm : List.of("NativePRNG", "DRBG")) {
        Provider sun = Security.getProvider("SUN");
        if (sun != null && sun.getService("SecureRandom", algorithm) != null) {
          return JdkCrypto.fromJdk(() -> SecureRandom.getInstance(algorithm, sun));
        }
      }
      return new SecureRandom();
    }
  }

  public static SecureRandom random() {
    return Randomness.SOURCE;
  }

  public static byte[] random(int length) {
    byte[] bytes = new byte[length];
    random().nextBytes(bytes);
    return bytes;
  }

  public static UUID randomId() {
    return Encoding.uuid(ByteBuffer.wrap(random(16)));
  }

  public static void wipe(byte[] secret) {
    Arrays.fill(secret, (byte) 0);
  }
}
