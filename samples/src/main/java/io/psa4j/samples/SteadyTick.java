package io.psa4j.samples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.engine.Interruptible;
import io.psa4j.engine.InterruptibleSignature;
import io.psa4j.provider.PsaProvider;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.Security;
import java.security.Signature;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;

/** Makes many signatures on one thread, in turns, while that thread also ticks each millisecond. */
public final class SteadyTick {
  private static final int SIGNATURES = 300;
  private static final long TICK_NANOS = 1_000_000;

  private record Job(String message, Interruptible<byte[]> signing) {}

  private SteadyTick() {}

  /** Takes no arguments. */
  public static void main(String[] arguments) throws GeneralSecurityException {
    Security.addProvider(new PsaProvider());
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(521);
    KeyPair pair = generator.generateKeyPair();

    InterruptibleSignature signer = InterruptibleSignature.getInstance("SHA512withECDSA");
    signer.setMaxOps(2);
    signer.initSign(pair.getPrivate());
    Queue<Job> jobs = new ArrayDeque<>();
    for (int i = 0; i < SIGNATURES; i++) {
      String message = "reading " + i;
      signer.update(message.getBytes(UTF_8));
      jobs.add(new Job(message, signer.sign()));
    }

    Map<String, byte[]> signed = new HashMap<>();
    List<Long> delays = new ArrayList<>();
    long due = System.nanoTime() + TICK_NANOS;
    for (Job job; (job = jobs.poll()) != null; ) {
      Optional<byte[]> signature = job.signing().complete();
      if (signature.isPresent()) {
        signed.put(job.message(), signature.get());
      } else {
        jobs.add(job);
      }
      for (long now = System.nanoTime(); now - due >= 0; due += TICK_NANOS) {
        delays.add(now - due);
      }
    }

    delays.sort(null);
    System.out.println(
        delays.size()
            + " ticks, late by "
            + delays.get(delays.size() / 2) / 1_000
            + " microseconds at the median and "
            + delays.get(delays.size() - 1) / 1_000
            + " at worst");
    System.out.println(
        countValid(pair.getPublic(), signed) + " of " + SIGNATURES + " signatures verify");
  }

  private static int countValid(PublicKey key, Map<String, byte[]> signed)
      throws GeneralSecurityException {
    Signature verifier = Signature.getInstance("SHA512withECDSA");
    verifier.initVerify(key);
    int valid = 0;
    for (Map.Entry<String, byte[]> each : signed.entrySet()) {
      verifier.update(each.getKey().getBytes(UTF_8));
      valid += verifier.verify(each.getValue()) ? 1 : 0;
    }
    return valid;
  }
}
