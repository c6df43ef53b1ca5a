package io.psa4j.internal.jca;

import io.psa4j.internal.jca.common.Lookups;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.jcakey.PlainKeys;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidParameterException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One service under one of its names. A program that names the provider gets psa4j's engine. Any
 * other gets one that leaves plain keys to the providers that it would have had without psa4j.
 */
final class Row extends Provider.Service {
  interface Maker {
    Object make() throws NoSuchAlgorithmException;
  }

  private static final int MAX_SPELLINGS = 32;

  private final Services services;
  private final String asked;
  private final List<String> aliases;
  private final Object meaning;
  private final Maker maker;
  private final Map<String, Row> underAliases = new ConcurrentHashMap<>(2);

  Row(
      Services services,
      Provider provider,
      String type,
      String name,
      Object meaning,
      Maker maker,
      String... aliases) {
    this(services, provider, type, name, name, spellings(name, aliases), meaning, maker);
  }

  private Row(
      Services services,
      Provider provider,
      String type,
      String name,
      String asked,
      List<String> aliases,
      Object meaning,
      Maker maker) {
    super(
        provider,
        type,
        name,
        Services.class.getName(),
        aliases,
        type.equals("SecureRandom") ? Map.of("ThreadSafe", "true") : null);
    this.services = services;
    this.asked = asked;
    this.aliases = aliases;
    this.meaning = meaning;
    this.maker = maker;
  }

  private static List<String> spellings(String name, String[] aliases) {
    List<String> names = new ArrayList<>();
    for (String alias : aliases) {
      if (!alias.isEmpty() && !alias.equals(name)) {
        names.add(alias);
        if (Character.isDigit(alias.charAt(0))) {
          names.add("OID." + alias);
        }
      }
    }
    return names;
  }

  /**
   * Returns this service as one that knows by which name it was asked for. Others may read that
   * differently.
   */
  Row under(String name) {
    if (name.equals(asked)) {
      return this;
    }
    Row known = underAliases.get(name);
    if (known == null) {
      String alias =
          aliases.stream().filter(name::equalsIgnoreCase).findAny().orElse(getAlgorithm());
      boolean isCipher = getType().equals("Cipher");
      // Without a provider's name, the JCA takes only a cipher whose own name has the mode and the
      // padding.
      known =
          new Row(
              services,
              getProvider(),
              getType(),
              isCipher && alias.contains("/") ? alias : getAlgorithm(),
              isCipher ? alias : name,
              aliases,
              meaning,
              maker);
      if (underAliases.size() < MAX_SPELLINGS) {
        underAliases.put(name, known);
      }
    }
    return known;
  }

  @Override
  public String toString() {
    return super.toString() + "  meaning: " + meaning + "\n";
  }

  @Override
  public Object newInstance(@Nullable Object parameter) throws NoSuchAlgorithmException {
    String type = getType();
    if (parameter != null) {
      String refusal = type + " " + getAlgorithm() + " takes no parameter.";
      if (type.equals("KDF")) {
        throw new NoSuchAlgorithmException(
            refusal, new InvalidAlgorithmParameterException(refusal));
      }
      throw new InvalidParameterException(refusal);
    }
    Object own = maker.make();
    // Any other engine is psa4j's alone, or is the JDK's already.
    boolean isShared = own instanceof PsaEngine;
    Lookups.Way way = isShared ? Lookups.wayTo(getProvider(), type, asked) : Lookups.Way.NAMED;
    if (way == Lookups.Way.NAMED) {
      return own;
    }
    Object other = type.equals("Cipher") ? services.unnamedCipher(asked) : null;
    return ((PsaEngine) (other != null ? other : own))
        .besideOthers(new Others.Request(getProvider(), type, asked, way));
  }

  /** Another provider's opaque key passes on to that provider. */
  @Override
  public boolean supportsParameter(@Nullable Object parameter) {
    boolean isOwn = Others.isForPsa(parameter);
    if (parameter instanceof Key key && !PlainKeys.isUsable(key)) {
      return false;
    }
    if (getType().equals("KEM")) {
      // That engine chooses anew for each key, so declining is enough.
      return isOwn
          || !Others.isOfferedBy(
              new Others.Request(getProvider(), "KEM", asked, Lookups.Way.OPEN),
              /* earlier= */ false);
    }
    if (parameter instanceof Key) {
      Lookups.offered(isOwn);
    }
    return true;
  }
}
