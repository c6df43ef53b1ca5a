package io.psa4j.internal.jca.keystore;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.wiring.Host;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the KeyStores of one provider share, set up when the first of them is loaded. */
public final class Stores {
  private static final Duration LOOK_TO_LOAD = Duration.ofSeconds(2);

  final Host host;
  private final Instant started;
  private final Supplier<Settings> source;
  private @Nullable Settings settings;
  private @Nullable FileTracker tracker;

  private volatile WeakReference<SealedFile> lastFile = new WeakReference<>(null);

  public Stores(Supplier<Settings> source, Host host) {
    this.source = source;
    this.host = host;
    this.started = host.clock().instant();
  }

  /** Starts a new file. keytool has looked for it between making its provider and now. */
  SealedFile createFile() throws PsaException {
    Instant lately = host.clock().instant().minus(LOOK_TO_LOAD);
    return SealedFile.create(tracker(), started.isAfter(lately) ? started : lately);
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

  /** keytool loads its file twice, and the second time costs no password hash. */
  SealedFile openFile(byte[] bytes, PasswordRoot password) throws PsaException {
    SealedFile earlier = lastFile.get();
    SealedFile opened =
        earlier == null
            ? SealedFile.open(tracker(), bytes, "", password)
            : earlier.openAnother(bytes, "", password);
    lastFile = new WeakReference<>(opened);
    return opened;
  }

  synchronized FileTracker tracker() throws PsaException {
    if (tracker == null) {
      tracker = new FileTracker(settings());
    }
    return tracker;
  }
}
