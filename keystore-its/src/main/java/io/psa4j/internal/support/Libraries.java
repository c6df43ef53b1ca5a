package io.psa4j.internal.support;

import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds the libraries that psa4j calls by reflection: the native drivers and the JDBC driver.
 *
 * <p>Native code and JDBC URLs name their classes, so the self-contained jar cannot rename them. It
 * has each in a folder that no other class loader looks in.
 */
public final class Libraries {
  private static final String FOLDER = "/io/psa4j/internal/carried/";

  private static final Map<String, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  private Libraries() {}

  /**
   * Returns a class of a library, from the self-contained jar if psa4j runs from that.
   *
   * @param library its folder there
   */
  public static Class<?> load(String library, String className) throws ClassNotFoundException {
    ClassLoader loader = LOADERS.get(library);
    if (loader == null) {
      // It takes no lock, since a class loader may need a digest. The loser is never used.
      ClassLoader made = loaderOf(library, className);
      loader = Objects.requireNonNullElse(LOADERS.putIfAbsent(library, made), made);
    }
    return Class.forName(className, true, loader);
  }

  @SuppressWarnings("deprecation") // A URI would lose the handler of a jar inside another.
  private static ClassLoader loaderOf(String library, String className)
      throws ClassNotFoundException {
    String file = className.replace('.', '/') + ".class";
    URL carried = Libraries.class.getResource(FOLDER + library + "/" + file);
    if (carried == null) {
      return Objects.requireNonNullElse(
          Libraries.class.getClassLoader(), ClassLoader.getSystemClassLoader());
    }
    try {
      URL root = new URL(carried, "../".repeat(file.split("/", -1).length - 1));
      return new URLClassLoader(
          "psa4j-" + library, new URL[] {root}, ClassLoader.getPlatformClassLoader());
    } catch (MalformedURLException e) {
      throw new ClassNotFoundException(className, e);
    }
  }
}
