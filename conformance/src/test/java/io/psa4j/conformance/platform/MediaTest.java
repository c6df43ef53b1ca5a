package io.psa4j.conformance.platform;

import io.psa4j.internal.backend.directory.DirectoryMedium;
import io.psa4j.internal.backend.postgres.Database;
import io.psa4j.internal.backend.postgres.PostgresAnchor;
import io.psa4j.internal.backend.postgres.PostgresMedium;
import io.psa4j.internal.disk.LocalDisk;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.settings.Place;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

class MediaTest {
  private static String database;

  private static synchronized String url() throws Exception {
    if (database == null) {
      database = Postgres.shared().newDatabase();
    }
    return Postgres.shared().url(database);
  }

  @Nested
  class InADirectory extends MediumContract {
    @TempDir Path folder;

    @Override
    Medium medium(String name) {
      return new DirectoryMedium(LocalDisk.INSTANCE, folder.resolve("store"), name);
    }
  }

  @Nested
  class InMemory extends MediumContract {
    private final Map<String, Medium> media = new ConcurrentHashMap<>();

    @Override
    Medium medium(String name) {
      return media.computeIfAbsent(name, unused -> new MemoryMedium(new byte[0]));
    }
  }

  @Nested
  @Tag("outside")
  class InPostgres extends MediumContract {
    @Override
    Medium medium(String name) throws Exception {
      return new PostgresMedium(new Database(Place.Url.parse(url()), "psa.store"), name);
    }
  }

  @Nested
  @Tag("outside")
  class AnchorInPostgres extends AnchorContract {
    @Override
    Anchor anchor(String name) throws Exception {
      return new PostgresAnchor(new Database(Place.Url.parse(url()), "psa.anchor"), name);
    }
  }
}
