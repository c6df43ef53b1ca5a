package io.psa4j.internal.jca.common;

import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.provider.spec.PsaAttributes;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Security;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The engine that a program which names no provider would have had without psa4j. It comes from the
 * same look-up, with psa4j hidden, so the JCA chooses among the others as it always has.
 *
 * @param <T> the JCA's class, such as {@code Cipher}
 */
public final class Others<T> {
  /** A look-up by which the JCA came to psa4j. */
  public record Request(Provider provider, String type, String name, Lookups.Way way) {
    /**
     * For an engine whose caller goes on to each of the other providers by itself, and stays there.
     */
    public Request settled() {
      return new Request(provider, type, name, Lookups.Way.SETTLED);
    }
  }

  /** The JCA's {@code getInstance}. */
  public interface Lookup<T> {
    T named(String name) throws GeneralSecurityException;
  }

  /** A call in which the JCA may go from one provider to the next. */
  public interface Call<T, R, E extends Exception, F extends Exception> {
    R on(T engine) throws E, F;
  }

  /** The same, without a result. */
  public interface Step<T, E extends Exception, F extends Exception> {
    void on(T engine) throws E, F;
  }

  /** The engines that stay with the first provider which takes a key. */
  private static final Set<String> SETTLING = Set.of("Cipher", "Mac", "Signature", "KeyAgreement");

  private final Request request;
  private final Lookup<T> lookup;
  private final Function<T, Provider> settle;
  private @Nullable T engine;
  private boolean isAbsent;

  /** Whether the others have taken a call. */
  private boolean hasAnswered;

  /** The function is the JCA's {@code getProvider}, which also ends its search. */
  public Others(Request request, Lookup<T> lookup, Function<T, Provider> settle) {
    this.request = request;
    this.lookup = lookup;
    this.settle = settle;
  }

  /** Returns whether an argument is one that only psa4j knows. */
  public static boolean isForPsa(@Nullable Object argument) {
    return argument instanceof KeyHandle
        || (argument instanceof Key key && JcaKeys.isOfOwnClass(key))
        || (argument != null
            && argument.getClass().getPackageName().equals(PsaAttributes.class.getPackageName()));
  }

  /** Returns whether a key is of a class that the JDK's own curve and RSA code takes as it is. */
  public static boolean isJdks(@Nullable Key key) {
    String name = key == null ? "" : key.getClass().getName();
    return name.startsWith("sun.security.ec.") || name.startsWith("sun.security.rsa.");
  }

  /**
   * Returns whether nobody can repeat what a generator gives, so that another may stand in for it.
   */
  public static boolean isUnrepeatable(@Nullable SecureRandom random) {
    return random == null
        || (random.getClass() == SecureRandom.class
            && (random.getAlgorithm().startsWith("NativePRNG")
                || random.getAlgorithm().equals("DRBG")
                || random.getAlgorithm().equals("PSA")));
  }

  /** Returns the very engine that another provider has for some parameters. */
  public static Object parameters(String name) throws NoSuchAlgorithmException {
    String type = "AlgorithmParameters";
    String before = Lookups.hide(type);
    try {
      return AlgorithmParameters.getInstance(name)
          .getProvider()
          .getService(type, name)
          .newInstance(null);
    } finally {
      Lookups.hide(before);
    }
  }

  public boolean startsWithOwnKey() {
    return request.way() == Lookups.Way.FOR_OWN_KEY;
  }

  /** Returns a twin with the clone of an engine, or one that makes an engine of its own. */
  public Others<T> with(@Nullable T clone) {
    Others<T> twin = new Others<>(request, lookup, settle);
    twin.engine = clone;
    return twin;
  }

  /** Returns the engine, or null if only psa4j has the algorithm. */
  public @Nullable T engine() {
    if (engine == null && !isAbsent) {
      String before = Lookups.hide(request.type());
      try {
        T made = lookup.named(request.name());
        if (request.way() == Lookups.Way.SETTLED) {
          Provider unused = settle.apply(made);
        }
        engine = made;
      } catch (GeneralSecurityException e) {
        isAbsent = true;
      } finally {
        Lookups.hide(before);
      }
    }
    return engine;
  }

  /**
   * Returns the others' answer or throws their refusal. It returns null where psa4j is to serve: if
   * nobody else has the algorithm, or if the JCA came to it only because others refused.
   */
  public <R, E extends Exception, F extends Exception> @Nullable R answer(Call<T, R, E, F> call)
      throws E, F {
    T other = engine();
    if (other == null) {
      return null;
    }
    if (hasAnswered && SETTLING.contains(request.type())) {
      // The JCA looks no further, and a refusal is now of the call, such as one with a used nonce.
      return call.on(other);
    }
    String before = Lookups.hide(request.type());
    try {
      R result = call.on(other);
      hasAnswered = true;
      return result;
    } catch (Exception e) {
      if (isOfferedBy(request, /* earlier= */ true)) {
        return null;
      }
      throw e;
    } finally {
      Lookups.hide(before);
    }
  }

  /** Like {@link #answer}, and returns whether the others have taken the call. */
  public <E extends Exception, F extends Exception> boolean take(Step<T, E, F> step) throws E, F {
    return this.<Boolean, E, F>answer(
            other -> {
              step.on(other);
              return true;
            })
        != null;
  }

  /**
   * Returns whether a provider that stands before psa4j, or else one after it, has the algorithm.
   */
  @SuppressWarnings("ReferenceEquality") // A provider's equals compares all of its entries.
  public static boolean isOfferedBy(Request request, boolean earlier) {
    String bare =
        request.type().equals("Cipher") ? request.name().split("/", 2)[0] : request.name();
    boolean isEarlier = true;
    for (Provider each : Security.getProviders()) {
      if (each == request.provider()) {
        isEarlier = false;
      } else if (isEarlier == earlier
          && (each.getService(request.type(), request.name()) != null
              || each.getService(request.type(), bare) != null)) {
        return true;
      }
    }
    return false;
  }
}
