package io.psa4j.crypto;

import static io.psa4j.crypto.PakeStep.KEY_SHARE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Scalar;
import io.psa4j.keys.PsaKey;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bouncycastle.math.ec.ECLookupTable;
import org.bouncycastle.math.ec.ECPoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Looks at what an exchange holds between its slices, which time alone shows too faintly. */
class PakeSecrecyTest {
  private static final byte[] SHARE = Curve.P256.parameters().getG().twice().getEncoded(false);

  private static final Set<String> OURS = Set.of("io.psa4j.crypto", "io.psa4j.internal.sliced");

  private final PsaCrypto crypto = PsaCrypto.create();

  /** Every object that an operation has held. */
  private static final class Held {
    private final Set<Object> all = Collections.newSetFromMap(new IdentityHashMap<>());

    <T> T during(InterruptibleOperation<T> operation) throws Exception {
      operation.setMaxOps(1);
      while (true) {
        Set<Object> now = Collections.newSetFromMap(new IdentityHashMap<>());
        visit(operation, now);
        all.addAll(now);
        T result = operation.complete().orElse(null);
        if (result != null) {
          return result;
        }
      }
    }

    private static void visit(Object object, Set<Object> seen) throws IllegalAccessException {
      if (object == null || object instanceof PsaCrypto || !seen.add(object)) {
        return;
      }
      List<Object> parts = new ArrayList<>();
      if (object instanceof Object[] array) {
        parts.addAll(Arrays.asList(array));
      } else if (object instanceof Collection<?> collection) {
        parts.addAll(collection);
      } else if (OURS.contains(object.getClass().getPackageName())) {
        for (Field field : object.getClass().getDeclaredFields()) {
          if (!Modifier.isStatic(field.getModifiers()) && !field.getType().isPrimitive()) {
            field.setAccessible(true);
            parts.add(field.get(object));
          }
        }
      }
      for (Object part : parts) {
        visit(part, seen);
      }
    }

    <T> Stream<T> of(Class<T> type) {
      return all.stream().filter(type::isInstance).map(type::cast);
    }

    /** Returns each number, and the X of each point as it is stored. */
    Set<BigInteger> values() {
      Set<BigInteger> values = new HashSet<>(of(BigInteger.class).toList());
      Stream.concat(
              of(ECPoint.class),
              of(ECLookupTable.class)
                  .flatMap(table -> IntStream.range(0, table.getSize()).mapToObj(table::lookupVar)))
          .filter(point -> !point.isInfinity())
          .forEach(point -> values.add(point.getRawXCoord().toBigInteger()));
      return values;
    }
  }

  private Held replay(String password, PakeRole role, boolean pair) throws Exception {
    Held held = new Held();
    PsaKey key = Exchange.key(PakeSuite.MATTER, password, pair);
    try (PakeOperation pake = crypto.pake().setup(key, PakeSuite.MATTER)) {
      pake.setRole(role);
      if (role == PakeRole.CLIENT) {
        held.during(pake.startOutput(KEY_SHARE));
      }
      held.during(pake.startInput(KEY_SHARE, SHARE));
      if (role == PakeRole.SERVER) {
        held.during(pake.startOutput(KEY_SHARE));
      }
    }
    return held;
  }

  /** The one value that the client repeats is V, which the transcript needs. */
  @ParameterizedTest
  @CsvSource({"CLIENT,true,1", "SERVER,true,0", "SERVER,false,0"})
  void replayedShareRepeatsNoValueThatFollowsThePassword(PakeRole role, boolean pair, int count)
      throws Exception {
    Set<BigInteger> repeated = replay("password", role, pair).values();
    // A walk starts from a table of public points, so two runs can share a few values by chance.
    for (int i = 0; i < 4; i++) {
      repeated.retainAll(replay("password", role, pair).values());
    }
    assertThat(repeated).isNotEmpty();
    repeated.removeAll(replay("another", role, pair).values());
    assertThat(repeated).hasSize(count);
  }

  @ParameterizedTest
  @CsvSource({"CLIENT,true", "SERVER,true", "SERVER,false"})
  void closingSpake2PlusWipesEveryScalar(PakeRole role, boolean pair) throws Exception {
    assertThat(replay("password", role, pair).of(Scalar.class))
        .isNotEmpty()
        .noneMatch(Scalar::isPrivateKey);
  }

  @Test
  void jpakeHoldsNoSecretAsABigIntegerAndWipesThem() throws Exception {
    PsaKey password = Exchange.key(PakeSuite.THREAD, "J01NME", true);
    Held held = new Held();
    try (ThreadJpake client = crypto.pake().thread(password, PakeRole.CLIENT);
        ThreadJpake server = crypto.pake().thread(password, PakeRole.SERVER)) {
      server.readRound(held.during(client.startWriteRound()));
      client.readRound(server.writeRound());
      client.readRound(server.writeRound());
      held.during(client.startWriteRound());
      assertThat(held.of(Scalar.class).map(scalar -> new BigInteger(1, scalar.encode())))
          .contains(new BigInteger(1, "J01NME".getBytes(UTF_8)));
      held.during(client.startSharedKey(Exchange.SHARED));
    }
    assertThat(held.of(BigInteger.class)).isEmpty();
    assertThat(held.of(Scalar.class)).noneMatch(Scalar::isPrivateKey);
  }
}
