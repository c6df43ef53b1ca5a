package io.psa4j.internal.keystore;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.platform.LocalDisk;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the KeyStores of one provider share, set up when the first of them is loaded. */
public final class Stores {
  private final Supplier<Settings> source;
  private @Nullable Settings settings;
  private @Nullable FileTracker tracker;

  public Stores(Supplier<Settings> source) {
    this.source = source;
  }

  synchronized Settings settings() throws PsaException {
    if (settings == null) {
      try {
        settings = source.get();
      } catch (IllegalArgumentException e) {
        throw new PsaException(Status.INVALID_ARGUMENT, String.valueOf(e.getMessage()), e);
      }
    }
    return settings;
  }

  synchronized FileTracker tracker() throws PsaException {
    if (tracker == null) {
      tracker = new FileTracker(settings(), LocalDisk.INSTANCE);
    }
    return tracker;
  }
}
