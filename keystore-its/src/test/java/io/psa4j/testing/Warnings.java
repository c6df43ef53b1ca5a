package io.psa4j.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.logging.Filter;
import java.util.logging.Logger;

/** Collects what psa4j logs, and keeps it off the console, until it is closed. */
public final class Warnings implements AutoCloseable {
  private final Logger logger = Logger.getLogger("io.psa4j");
  private final Filter former = logger.getFilter();
  private final List<String> messages = new ArrayList<>();

  public Warnings() {
    logger.setFilter(
        entry -> {
          messages.add(entry.getMessage());
          return false;
        });
  }

  public List<String> messages() {
    return messages;
  }

  @Override
  public void close() {
    logger.setFilter(former);
  }
}
