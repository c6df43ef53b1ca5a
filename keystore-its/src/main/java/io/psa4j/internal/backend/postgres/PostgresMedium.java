package io.psa4j.internal.backend.postgres;

import io.psa4j.PsaException;
import io.psa4j.StoreFault;
import io.psa4j.internal.medium.ExplainedFailure;
import io.psa4j.internal.medium.HasSpare;
import io.psa4j.internal.medium.SharedMedium;
import io.psa4j.spi.Medium;
import java.io.EOFException;
import java.io.IOException;
import java.sql.ResultSet;
import java.util.EnumSet;
import java.util.Set;

/**
 * A log in two tables. Writers take turns under an advisory lock; readers take none, and see a
 * snapshot.
 */
public final class PostgresMedium implements SharedMedium, HasSpare {
  /** The refusals that a lagging replica or a missing right can cause. */
  private static final Set<StoreFault> DOUBTFUL =
      EnumSet.of(
          StoreFault.VANISHED, StoreFault.ROLLED_BACK, StoreFault.TRUNCATED, StoreFault.SUPERSEDED);

  /**
   * Locking a row writes to the server's log, so the commit waits until a standby has all before
   * it. This kind of lock is in no writer's way.
   */
  private static final String BARRIER =
      "SELECT set_config('client_min_messages', 'warning', true) FROM psa4j_log WHERE name = ? AND "
          + Session.DURABLY
          + " FOR KEY SHARE";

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
      return within(
          false,
          log -> {
            if (!log.exists()) {
              log.requireNothingHidden();
            }
            return log.exists();
          });
    } catch (PsaException e) {
      throw new ExplainedFailure(e);
    }
  }

  @Override
  public <T> T exclusively(Action<T> action) throws IOException, PsaException {
    return within(
        true,
        log -> {
          log.lock(/* waits= */ true);
          return run(action, log);
        });
  }

  @Override
  public <T> T shared(Action<T> action) throws IOException, PsaException {
    return within(false, log -> run(action, log));
  }

  @Override
  public boolean ifFree(Action<?> action) throws IOException, PsaException {
    return within(
        true,
        log -> {
          boolean free = log.lock(/* waits= */ false);
          if (free) {
            run(action, log);
          }
          return free;
        });
  }

  /**
   * A commit shows before a standby has it if the wait for that was broken off, as by a restart.
   */
  @Override
  public boolean isReplicated() {
    Stretch.Server server = database.server();
    try {
      // Whoever may not write cannot find out, and had better notice rollbacks.
      return !server.waitsForStandby()
          || !server.writable()
          || database.call(
              session ->
                  session.queryWithin(1, BARRIER, ResultSet::next, name) && !session.wasCutShort());
    } catch (PsaException e) {
      return false;
    }
  }

  private static <T> T run(Action<T> action, PostgresLog log) throws IOException, PsaException {
    try {
      T result = action.run(log);
      log.finish();
      return result;
    } catch (EOFException | PsaException e) {
      StoreFault fault =
          e instanceof PsaException psa ? psa.fault().orElse(null) : StoreFault.TRUNCATED;
      // The same connection is asked, since the next may lead to another server.
      if (fault == StoreFault.VANISHED && !log.isBroken()) {
        log.requireNotElsewhere();
      } else if (DOUBTFUL.contains(fault) && !log.isBroken()) {
        log.requireNothingHidden();
      }
      throw e;
    }
  }

  private interface Use<T> {
    T of(PostgresLog log) throws IOException, PsaException;
  }

  private <T> T within(boolean exclusive, Use<T> use) throws IOException, PsaException {
    PostgresLog log;
    try {
      log = new PostgresLog(database, name, exclusive, lastSize);
    } catch (PsaException e) {
      throw new ExplainedFailure(e);
    }
    try {
      return use.of(log);
    } finally {
      lastSize = log.end();
    }
  }
}
