package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.ExplainedFailure;
import io.psa4j.internal.medium.HasSpare;
import io.psa4j.spi.Medium;
import java.io.IOException;

/**
 * A log in two tables. Writers take turns under an advisory lock; readers take none, and see a
 * snapshot.
 */
public final class PostgresMedium implements Medium, HasSpare {
  private final Database database;
  private final String name;

  /** Where the log ended when it was last seen. What follows is fetched without being asked for. */
  private volatile long lastSize;

  public PostgresMedium(Database database, String name) {
    this.database = database;
    this.name = name;
  }

  @Override
  public Medium spare() {
    return new PostgresMedium(database, name + ".spare");
  }

  @Override
  public String location() {
    return database.location();
  }

  @Override
  public boolean exists() throws IOException {
    try {
      return database.call(session -> Stretch.fetchOrAbsent(session, name, 0, 0)).exists();
    } catch (PsaException e) {
      throw new ExplainedFailure(e);
    }
  }

  @Override
  public <T> T exclusively(Action<T> action) throws IOException, PsaException {
    return run(action, true);
  }

  @Override
  public <T> T shared(Action<T> action) throws IOException, PsaException {
    return run(action, false);
  }

  private <T> T run(Action<T> action, boolean exclusive) throws IOException, PsaException {
    PostgresLog log;
    try {
      log = new PostgresLog(database, name, exclusive, lastSize);
    } catch (PsaException e) {
      throw new ExplainedFailure(e);
    }
    try {
      if (exclusive) {
        log.begin();
      }
      return action.run(log);
    } finally {
      lastSize = log.end();
    }
  }
}
