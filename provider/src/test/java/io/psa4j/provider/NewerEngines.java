package io.psa4j.provider;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.stream.IntStream;
import javax.crypto.SecretKey;

/** Calls KDF and KEM, which the API that the tests are compiled against does not have. */
final class NewerEngines {
  private NewerEngines() {}

  static boolean has(String engine) {
    return Class.forName(Object.class.getModule(), "javax.crypto." + engine) != null;
  }

  /** Calls the public method that takes the arguments; a static one if the target is a class. */
  @SuppressWarnings("TypeParameterUnusedInFormals")
  static <T> T call(Object target, String name, Object... arguments) throws Exception {
    for (Method method :
        (target instanceof Class<?> type ? type : target.getClass()).getMethods()) {
      Class<?>[] types = method.getParameterTypes();
      if (method.getName().equals(name)
          && types.length == arguments.length
          && IntStream.range(0, types.length)
              .allMatch(
                  i ->
                      arguments[i] == null
                          || types[i].isPrimitive()
                          || types[i].isInstance(arguments[i]))) {
        try {
          @SuppressWarnings("unchecked")
          T result = (T) method.invoke(target, arguments);
          return result;
        } catch (InvocationTargetException e) {
          // The KDF engine wraps a provider's exception in one more of the same class.
          Throwable thrown = e.getCause();
          throw (Exception)
              (thrown.getClass().isInstance(thrown.getCause()) ? thrown.getCause() : thrown);
        }
      }
    }
    throw new NoSuchMethodException(name);
  }

  static Object engine(String engine, String name, Object provider) throws Exception {
    return call(Class.forName("javax.crypto." + engine), "getInstance", name, provider);
  }

  static Class<?> hkdfSpec() throws ClassNotFoundException {
    return Class.forName("javax.crypto.spec.HKDFParameterSpec");
  }

  /** Returns a builder of HKDF parameters with a salt and the given secrets. */
  static Object extraction(byte[] salt, SecretKey... secrets) throws Exception {
    Object builder = call(call(hkdfSpec(), "ofExtract"), "addSalt", (Object) salt);
    for (SecretKey secret : secrets) {
      builder = call(builder, "addIKM", secret);
    }
    return builder;
  }
}
