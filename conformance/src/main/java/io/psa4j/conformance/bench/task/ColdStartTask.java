package io.psa4j.conformance.bench.task;

import static java.util.stream.Collectors.toSet;

import io.psa4j.conformance.bench.task.Work.Operation;
import io.psa4j.provider.PsaProvider;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Provider;
import java.security.Security;
import java.util.Set;

/** Creates and registers a provider. Nothing here may touch the JCA or either provider earlier. */
public final class ColdStartTask implements Task {
  @Override
  public Work open(Fixtures fixtures, Contender contender) throws IOException {
    Set<String> libraries = nativeLibraries();
    String name = contender.isOurs() ? PsaProvider.NAME : "BC";
    return () ->
        new Operation() {
          @Override
          public Object run() throws Absent {
            Provider provider = contender.isOurs() ? new PsaProvider() : contender.library();
            return Security.addProvider(provider);
          }

          @Override
          public void check() throws IOException {
            Work.expect(Security.getProvider(name) != null, "the provider to be registered");
            Security.removeProvider(name);
            Work.expect(libraries.containsAll(nativeLibraries()), "no native library to be loaded");
          }
        };
  }

  /** Returns the libraries in this process that are not the JDK's. Only Linux tells. */
  private static Set<String> nativeLibraries() throws IOException {
    Path maps = Path.of("/proc/self/maps");
    if (!Files.exists(maps)) {
      return Set.of();
    }
    String jdk = Path.of(System.getProperty("java.home")).toRealPath().toString();
    return Files.readAllLines(maps).stream()
        .filter(line -> line.contains(" r-xp ") && line.contains("/") && !line.contains(jdk))
        .map(line -> line.substring(line.indexOf('/')))
        .collect(toSet());
  }
}
