package io.psa4j.internal.wiring;

import static java.util.Objects.requireNonNull;

import io.psa4j.internal.store.SealedStore;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets psa4j's own modules reach what is behind a public {@code PsaStore}. That class stands above
 * this package, so it registers itself here and is taken as an {@code AutoCloseable}.
 */
public final class StoreAccess {
  /** What a public store object stands on. */
  public record Parts(SealedStore engine, StoreWiring wiring) {}

  private static volatile @Nullable Function<AutoCloseable, Parts> parts;

  private StoreAccess() {}

  public static void register(Function<AutoCloseable, Parts> access) {
    parts = access;
  }

  public static SealedStore engine(AutoCloseable store) {
    return requireNonNull(parts).apply(store).engine();
  }

  public static StoreWiring wiring(AutoCloseable store) {
    return requireNonNull(parts).apply(store).wiring();
  }
}
