package io.psa4j.conformance.programs;

import io.psa4j.PsaException;
import io.psa4j.admin.KeyImport;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;

/** Feeds the key-file readers seeded mutations of the files that it is given. */
public final class MutatedSources {
  private static final int ROUNDS = 400;

  /** Lengths and counts that ask for much, as ASN.1 and as Java's streams write them. */
  private static final List<String> GREEDY =
      List.of(
          "847fffffff",
          "83ffffff",
          "80",
          "7fffffff",
          "0fffffff",
          "ffffffff",
          "3080".repeat(20_000),
          "5b".repeat(50_000));

  private MutatedSources() {}

  /** Any failure but a refusal ends it. */
  public static void main(String[] files) throws Exception {
    int refused = 0;
    Path mutant = Path.of("mutant");
    for (String file : files) {
      byte[] original = Files.readAllBytes(Path.of(file));
      KeyImport.read(List.of(Path.of(file)), "source".toCharArray()).close();
      Random random = new Random(file.hashCode());
      for (int round = 0; round < ROUNDS; round++) {
        Files.write(mutant, mutate(original, random));
        try (KeyImport found = KeyImport.read(List.of(mutant), "source".toCharArray())) {
          found.entries("k");
        } catch (PsaException e) {
          refused++;
        } catch (RuntimeException | Error e) {
          throw new AssertionError(file + ", round " + round, e);
        }
      }
    }
    System.out.println("refused " + refused + " of " + files.length * ROUNDS);
  }

  private static byte[] mutate(byte[] original, Random random) {
    // The headers are at the start.
    int at = random.nextInt(random.nextBoolean() ? original.length : Math.min(96, original.length));
    int kind = random.nextInt(5);
    byte[] added =
        switch (kind) {
          case 0 -> new byte[] {(byte) random.nextInt()};
          case 1 -> Arrays.copyOfRange(original, random.nextInt(at + 1), at);
          case 2 -> new byte[0];
          default -> HexFormat.of().parseHex(GREEDY.get(random.nextInt(GREEDY.size())));
        };
    int resume =
        Math.min(
            original.length,
            at
                + (kind == 2
                    ? 1 + random.nextInt(original.length)
                    : kind == 1 || kind == 3 ? 0 : added.length));
    return ByteBuffer.allocate(at + added.length + original.length - resume)
        .put(original, 0, at)
        .put(added)
        .put(original, resume, original.length - resume)
        .array();
  }
}
