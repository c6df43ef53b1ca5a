package io.psa4j.conformance.bench.task;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.conformance.bench.task.Workload.Kind;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TasksTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource(names = {"SHA_256", "HMAC", "AES_GCM", "P256_SIGN", "P256_VERIFY", "X25519"})
  void contenderWithAWrongResultIsNotTimed(Workload workload) throws Exception {
    JcaEngines jdk = JcaEngines.of(workload, Contender.JDK, new Fixtures(folder, 0));
    Engine.Factory broken =
        signature -> {
          Engine sound = jdk.create(signature);
          return input -> {
            if (workload.kind == Kind.VERIFY) {
              return true;
            }
            return workload.kind == Kind.AGREE
                ? new byte[32]
                : sound.framed((byte[]) sound.apply(new byte[input.length]));
          };
        };

    assertThatThrownBy(new WorkloadTask(workload, 64).open(broken, jdk)::newOperation)
        .hasMessageContaining("the JDK's result");
  }

  @Test
  void softHsmIsAbsentUnlessItsVariableNamesTheRunsFolder() {
    assertThatThrownBy(() -> SoftToken.open(new Fixtures(folder, 0)))
        .isInstanceOf(Absent.class)
        .hasMessageContaining("SOFTHSM2_CONF");
    assertThat(folder).isEmptyDirectory();
  }
}
