package io.psa4j.internal.sliced;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.internal.format.Curve;
import org.junit.jupiter.api.Test;

class PlanTest {
  @Test
  void layingOutAMultiplicationReadsNeitherScalarNorPoint() {
    Plan plan = new Plan();

    Group.of(Curve.P256).secretSum(plan, new Group.Term(unreadable(), unreadable()));
    assertThatThrownBy(plan::step).hasMessage("read");
  }

  private static <T> Plan.Later<T> unreadable() {
    return () -> {
      throw new IllegalStateException("read");
    };
  }

  @Test
  void wipingClearsSecretBytesThatNoStepHasTakenYet() throws Exception {
    Plan plan = new Plan();
    Plan.Later<byte[]> secret = plan.thenSecret(() -> new byte[] {1, 2});
    plan.then(secret::get);
    plan.step();
    byte[] bytes = secret.get();
    assertThat(bytes).containsExactly(1, 2);
    plan.wipe();
    assertThat(bytes).containsExactly(0, 0);
  }

  @Test
  void wipingClearsSecretsAndResults() throws Exception {
    Plan plan = new Plan();
    int[] secret = plan.secret(2);
    Plan.Later<Integer> result = plan.then(() -> secret[1] = 7);
    plan.then(() -> 0);
    plan.step();
    assertThat(result.get()).isEqualTo(7);
    plan.wipe();
    assertThat(secret).containsOnly(0);
    assertThat(plan.isDone()).isTrue();
    assertThatThrownBy(result::get).isInstanceOf(NullPointerException.class);
  }
}
