package io.psa4j.conformance.bench.task;

import io.psa4j.Settings;
import io.psa4j.provider.PsaProvider;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;

/** The whole process of {@code keytool -list}, on a file of three keys. */
public final class KeytoolTask implements Task {
  private static final List<Sample> KEYS = List.of(Sample.P256, Sample.ED25519, Sample.RSA);
  private static final String FILE = "keys";

  @Override
  public void prepare(Fixtures fixtures, Contender contender) throws Exception {
    home(fixtures, contender);
  }

  private static Path home(Fixtures fixtures, Contender contender) throws Exception {
    return fixtures.once(
        "small-" + contender.id(),
        home -> {
          List<Identity> identities = new ArrayList<>();
          for (Sample sample : KEYS) {
            identities.add(fixtures.identity(sample));
          }
          KeyStore store =
              contender.isOurs()
                  ? KeyStore.getInstance(
                      "PSA", new PsaProvider(Settings.of(Fixtures.settings(home, contender))))
                  : KeyStore.getInstance("PKCS12");
          LargeStores.fill(store, identities, Files.createDirectories(home).resolve(FILE));
        });
  }

  @Override
  public Work open(Fixtures fixtures, Contender contender) throws Exception {
    Path home = home(fixtures, contender);
    List<String> command = new ArrayList<>(List.of(Command.ofThisJdk("keytool"), "-list"));
    command.addAll(List.of("-keystore", home.resolve(FILE).toString()));
    command.addAll(List.of("-storepass", Fixtures.PASSWORD));
    command.addAll(List.of("-storetype", contender.isOurs() ? "PSA" : "PKCS12"));
    if (contender.isOurs()) {
      command.addAll(List.of("-providerpath", Command.productPath()));
      command.addAll(List.of("-providerclass", PsaProvider.class.getName()));
      command.addAll(List.of("-providerarg", Fixtures.settingsFile(home).toString()));
    }
    return () ->
        () -> {
          String listing = Command.run(command);
          for (int i = 0; i < KEYS.size(); i++) {
            Work.expect(listing.contains(Fixtures.alias(i)), "every alias in " + listing);
          }
          return listing;
        };
  }
}
