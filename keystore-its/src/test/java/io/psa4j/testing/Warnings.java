package io.psa4j.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.logging.Logger;

/**
 * Collects what psa4j logs on this thread, and keeps it off the console, until it is closed. Tests
 * run side by side, and the logger is the JVM's.
 */
public final class Warnings implements AutoCloseable {
  private static final ThreadLocal<Warnings> COLLECTING = new ThreadLocal<>();

  /** Held, because a logger that is collected loses its filter. */
  private static final Logger LOGGER = Logger.getLogger("io.psa4j");

  static {
    LOGGER.setFilter(
        entry -> COLLECTING.get() == null || !COLLECTING.get().messages.add(entry.getMessage()));
  }

  private final Warnings former = COLLECTING.get();
  private final List<String> messages = new ArrayList<>();

  public Warnings() {
    COLLECTING.set(this);
  }

  public List<String> messages() {
    return messages;
  }

  @Override
  public void close() {
    COLLECTING.set(former);
  }
}
