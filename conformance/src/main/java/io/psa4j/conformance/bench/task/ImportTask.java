package io.psa4j.conformance.bench.task;

import io.psa4j.conformance.bench.task.Work.Operation;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Puts all the keys into a new store, durably. An operation is one key.
 *
 * @param asCommand whether it is a whole {@code psa import} of a PEM file. If not, it starts from
 *     key objects in memory, as filling PKCS12 does
 */
public record ImportTask(boolean asCommand) implements Task {
  @Override
  public void prepare(Fixtures fixtures, Contender contender) throws Exception {
    new LargeStores(fixtures).pem();
  }

  /** The commit outlives the suite's small young generation, which would copy it many times. */
  @Override
  public List<String> jvmOptions(Contender contender) {
    return List.of("-Xmn256m");
  }

  @Override
  public int batch(Fixtures fixtures, Contender contender) {
    return fixtures.keys();
  }

  @Override
  public OptionalDouble rateOfItsFixture(Fixtures fixtures, Contender contender) throws Exception {
    return contender.isOurs()
        ? OptionalDouble.empty()
        : OptionalDouble.of(fixtures.keys() / new LargeStores(fixtures).secondsToFillPkcs12());
  }

  @Override
  public Work open(Fixtures fixtures, Contender contender) throws Exception {
    LargeStores stores = new LargeStores(fixtures);
    List<Identity> identities = stores.identities(asCommand ? 0 : fixtures.keys());
    return () ->
        new Operation() {
          private Path home = fixtures.scratch();

          @Override
          public Object run() throws Exception {
            if (asCommand) {
              return Command.run(
                  List.of(
                      Command.ofThisJdk("java"),
                      "-cp",
                      Command.productPath(),
                      "io.psa4j.cli.Main",
                      "import",
                      "--alias=server",
                      "--settings=" + Fixtures.settingsFile(home),
                      stores.pem().toString()));
            }
            LargeStores.importInto(home, identities, 0);
            return home;
          }

          @Override
          public void check() throws Exception {
            Work.expect(Fixtures.liveStore(home, contender).size() == fixtures.keys(), "every key");
            home = fixtures.scratch();
          }
        };
  }
}
