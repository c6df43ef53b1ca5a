package io.psa4j.internal.jca.common;

import java.security.Provider;
import java.security.Security;
import java.util.Iterator;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the JCA has just asked of psa4j on one thread. It tells a provider neither whether a program
 * named it nor why it wants an engine, so that is read from the order of its calls, or from the
 * stack.
 */
public final class Lookups {
  /** How the JCA came to a service. */
  public enum Way {
    /** The program named the provider, or those before it have refused. */
    NAMED,
    /** It did not, and the JCA may still go on to another provider. */
    OPEN,
    /** The same, and it has one of psa4j's own keys. */
    FOR_OWN_KEY,
    /** It did not, and the JCA has settled before it saw a key. */
    SETTLED
  }

  /** What the current thread is in the middle of. It holds no class of psa4j, so none is pinned. */
  private static final ThreadLocal<@Nullable Object[]> STATE =
      ThreadLocal.withInitial(() -> new Object[3]);

  private static final int HIDDEN_TYPE = 0;
  private static final int FOR_OWN_KEY = 1;
  private static final int LISTING = 2;

  private static final StackWalker STACK =
      StackWalker.getInstance(Set.of(StackWalker.Option.RETAIN_CLASS_REFERENCE), 8);

  /** More than the JCA has between a program and a provider. */
  private static final int MAX_FRAMES = 10;

  private Lookups() {}

  /**
   * Hides psa4j's services of one type from this thread, and returns what to restore afterwards.
   */
  static @Nullable String hide(@Nullable String type) {
    Object[] state = STATE.get();
    String before = (String) state[HIDDEN_TYPE];
    state[HIDDEN_TYPE] = type;
    return before;
  }

  /** Hears of a look-up, and returns whether psa4j is to answer it. */
  public static boolean answers(String type, String name) {
    Object[] state = STATE.get();
    if (type.equals(state[HIDDEN_TYPE])) {
      return false;
    }
    if (type.equals("Cipher")) {
      // Only without a provider's name does the JCA ask for the bare cipher before it takes the
      // whole.
      state[LISTING] = name.indexOf('/') < 0 ? Boolean.TRUE : null;
    }
    // A program that asks for no algorithm gets the JDK's choice, as it always has.
    return !type.equals("SecureRandom")
        || STACK.walk(
            frames ->
                frames
                    .limit(MAX_FRAMES)
                    .noneMatch(
                        frame -> frame.getMethodName().equals("getDefaultSecureRandomService")));
  }

  /**
   * Hears that the JCA has offered a key, which it does only when it may choose, and next makes an
   * engine.
   */
  public static void offered(boolean isOwnKey) {
    STATE.get()[FOR_OWN_KEY] = isOwnKey;
  }

  /** Returns how the JCA came to the engine that it is making. */
  public static Way wayTo(Provider provider, String type, String name) {
    Object[] state = STATE.get();
    Object forOwnKey = state[FOR_OWN_KEY];
    boolean listed = state[LISTING] != null && type.equals("Cipher") && name.indexOf('/') > 0;
    state[FOR_OWN_KEY] = null;
    state[LISTING] = null;
    if (!isInstalled(provider)) {
      return Way.NAMED;
    }
    if (forOwnKey != null || listed) {
      return Boolean.TRUE.equals(forOwnKey) ? Way.FOR_OWN_KEY : Way.OPEN;
    }
    return STACK.walk(frames -> wayIn(frames.limit(MAX_FRAMES).iterator(), type));
  }

  @SuppressWarnings("ReferenceEquality") // A provider's equals compares all of its entries.
  private static boolean isInstalled(Provider provider) {
    return Security.getProvider(provider.getName()) == provider;
  }

  private static Way wayIn(Iterator<StackWalker.StackFrame> frames, String type) {
    while (frames.hasNext()) {
      StackWalker.StackFrame frame = frames.next();
      Class<?> engine = frame.getDeclaringClass().getNestHost();
      if (engine.getClassLoader() != null || !engine.getSimpleName().equals(type)) {
        continue;
      }
      String method = frame.getMethodName();
      if (method.equals("getInstance")) {
        // Every overload that names a provider has that last, after the algorithm.
        String descriptor = frame.getDescriptor();
        return descriptor.startsWith("(Ljava/lang/String;)")
                || descriptor.contains("KDFParameters;)")
            ? Way.OPEN
            : Way.NAMED;
      }
      if (method.equals("chooseFirstProvider")) {
        return Way.SETTLED;
      }
      if (!method.equals("newInstance") && !method.equals("isSpi")) {
        // A factory's or a generator's constructor asks the first provider, and later calls the
        // next.
        return method.equals("nextSpi") && !isCalledByConstructor(frames) ? Way.NAMED : Way.OPEN;
      }
    }
    return Way.NAMED;
  }

  private static boolean isCalledByConstructor(Iterator<StackWalker.StackFrame> frames) {
    return frames.hasNext() && frames.next().getMethodName().equals("<init>");
  }
}
