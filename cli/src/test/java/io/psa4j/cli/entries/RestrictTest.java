package io.psa4j.cli.entries;

import static io.psa4j.cli.Machine.PASSWORD;
import static io.psa4j.testing.Pki.RSA;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.cli.OnAMachine;
import io.psa4j.cli.Outcome;
import io.psa4j.keys.PsaKey;
import java.nio.file.Path;
import java.security.InvalidKeyException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RestrictTest extends OnAMachine {
  private Outcome restrict(String options, Object... more) {
    return machine.psa(("restrict --alias " + options).split(" ", -1), more);
  }

  @Test
  void key_isNarrowedUnderEveryAliasAndForThoseWhoHoldIt() throws Exception {
    KeyStore keys = machine.live();
    keys.setKeyEntry("a", RSA.pair().getPrivate(), null, RSA.chain());
    PrivateKey held = (PrivateKey) keys.getKey("a", null);
    keys.setKeyEntry("b", held, null, RSA.chain());
    Signing.assertSigns(keys, "b", "SHA384withRSA");

    Outcome outcome = restrict("A --usage sign --algorithm rsa-pkcs1v15-sign-sha256 --yes");

    outcome.done();
    assertThat(outcome.err()).contains("TLS needs");
    Signing.assertSigns(keys, "b", "SHA256withRSA");
    assertThatThrownBy(() -> Signing.assertSigns(keys, "b", "SHA384withRSA"))
        .isInstanceOf(InvalidKeyException.class)
        .hasMessageContaining("policy");
    assertThatThrownBy(
            () -> Signature.getInstance("SHA384withRSA", keys.getProvider()).initSign(held))
        .hasMessageContaining("get the new one");
    assertThat(((PsaKey) keys.getKey("a", null)).attributes().id())
        .isEqualTo(((PsaKey) held).attributes().id());
    assertThat(keys.getCertificateChain("a")).containsExactly(RSA.chain());
    assertThat(machine.events()).endsWith("key-restricted");
  }

  @Test
  void keyInAFile_narrowsStepByStepAndNeverWidens() throws Exception {
    Path file = machine.saveKeys("keys.psa", PASSWORD, "k");
    assertThat(restrict("k -y --algorithm gcm-mintag12 --keystore", file).done())
        .contains("usage copy,cache,encrypt,decrypt and algorithm gcm-mintag12");
    assertThat(restrict("k -y --usage decrypt --keystore", file).done())
        .contains("usage cache,decrypt and algorithm gcm-mintag12");
    Map<Path, String> before = machine.snapshot();

    restrict("k -y --usage decrypt,export --keystore", file).refused("usage export", "widened");
    restrict("k -y --algorithm gcm,ccm --keystore", file).refused("algorithm ccm", "widened");
    restrict("k --algorithm gcm --keystore", file).refused("cannot be undone", "Not confirmed");
    assertThat(restrict("k --usage decrypt --keystore", file).done()).contains("already has");
    assertThat(machine.snapshot()).isEqualTo(before);
  }

  @Test
  void missingPolicyKeyOrStore_isNamedAndCreatesNothing() throws Exception {
    restrict("k").wrongUsage("--usage");
    restrict("k --usage sign").refused("no live store");
    restrict("k --usage sign --keystore", machine.path("none.psa")).refused("no such file");
    assertThat(machine.store).doesNotExist();
    assertThat(machine.path("none.psa")).doesNotExist();

    machine.live().setCertificateEntry("ca", RSA.certificate());
    restrict("ca --usage sign").refused("only a certificate");
  }
}
