package io.psa4j.internal.driver;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.support.BouncyCastle;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.security.GeneralSecurityException;
import java.security.MessageDigestSpi;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A set of drivers, and the dispatch among them. Thread-safe. */
public final class Drivers {
  private record Ranked(String driver, int location, Offer<?> offer) {}

  /** A primitive, and the driver that prepared it. */
  public record Chosen<P>(P primitive, String driver) {}

  private record Keyless(Class<?> primitive, Algorithm algorithm) {}

  private final List<Driver> drivers;
  private final List<Ranked> offers = new ArrayList<>();
  private final Map<Keyless, Primitive> keyless = new ConcurrentHashMap<>();

  public Drivers(List<? extends Driver> drivers) {
    this.drivers = List.copyOf(drivers);
    for (Driver driver : drivers) {
      driver
          .offers()
          .forEach(offer -> offers.add(new Ranked(driver.id(), driver.location(), offer)));
    }
    offers.sort(Comparator.comparingInt(ranked -> -ranked.offer().priority()));
  }

  /** Names each driver with its condition, and loads its library to find that out. */
  public List<String> describe() {
    return drivers.stream().map(driver -> driver.id() + ": " + driver.condition()).toList();
  }

  public boolean serves(int location) {
    return offers.stream().anyMatch(ranked -> ranked.location() == location);
  }

  /** Returns a primitive that takes no key. */
  public <P extends Primitive> P prepare(Class<P> primitive, Algorithm algorithm)
      throws PsaException {
    Keyless name = new Keyless(primitive, algorithm);
    Primitive prepared = keyless.get(name);
    if (prepared == null) {
      prepared = prepare(primitive, algorithm, new KeyData(KeyAttributes.empty(), new byte[0]));
      keyless.put(name, prepared);
    }
    return primitive.cast(prepared);
  }

  /** Returns a new engine for a hash in the JCA's own form, or null if its driver has none. */
  public @Nullable MessageDigestSpi jcaHash(Algorithm algorithm) throws PsaException {
    return call(() -> Optional.ofNullable(prepare(Primitive.Hash.class, algorithm).asJca()))
        .orElse(null);
  }

  /** Returns the primitive of the best driver that takes the algorithm and the key. */
  public <P extends Primitive> P prepare(Class<P> primitive, Algorithm algorithm, KeyData key)
      throws PsaException {
    return choose(primitive, algorithm, key).primitive();
  }

  public <P extends Primitive> Chosen<P> choose(
      Class<P> primitive, Algorithm algorithm, KeyData key) throws PsaException {
    KeyAttributes attributes = key.attributes();
    Exception declined = null;
    for (Ranked ranked : offers) {
      if (ranked.offer().primitive() == primitive
          && ranked.location() == attributes.lifetime().location()) {
        try {
          Object prepared = ranked.offer().preparer().prepare(algorithm, key);
          if (prepared != null) {
            return new Chosen<>(primitive.cast(prepared), ranked.driver());
          }
        } catch (GeneralSecurityException e) {
          // Such as a JDK provider that was taken off the list. Another driver may serve.
          declined = e;
        } catch (LinkageError | SecurityException e) {
          throw BouncyCastle.explain(e);
        }
      }
    }
    String with =
        key.type().equals(KeyType.NONE)
            ? ""
            : " with a " + attributes.bits() + "-bit key of type " + key.type();
    throw new PsaException(
        Status.NOT_SUPPORTED, "psa4j does not support " + algorithm + with + ".", declined);
  }

  /** A call into a driver. */
  public interface Call<T> {
    T run() throws GeneralSecurityException;
  }

  /** Runs a call on valid input, so that whatever a library throws is reported as its failure. */
  public static <T> T call(Call<T> call) throws PsaException {
    try {
      return call.run();
    } catch (GeneralSecurityException | RuntimeException | LinkageError e) {
      throw failure(e);
    }
  }

  /**
   * Returns what to throw for a failure. It throws an Error on, unless a library's age explains it.
   */
  public static PsaException failure(Throwable e) {
    if (e instanceof LinkageError || e instanceof SecurityException) {
      return BouncyCastle.explain(e);
    }
    if (e instanceof Error error) {
      throw error;
    }
    return e instanceof PsaException known
        ? known
        : new PsaException(
            Status.GENERIC_ERROR, "A cryptographic driver failed. See the cause.", e);
  }
}
