package io.psa4j.internal.operator;

import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.ParameterSet;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.usage.WorkingUses;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The words for types, uses and algorithms: what options take, help and completion offer, and
 * {@code psa list} prints. They are made from the provider's own tables.
 */
public final class Words {
  private static final Pattern TAG = Pattern.compile("(.+?)(min)?tag(\\d{1,2})");

  private static final int SHOWN = 10;

  private Words() {}

  /** A use as it was asked for. {@code sign} stands for two flags, of which a key needs one. */
  public record Use(String word, Set<KeyUsage> flags) {}

  /** Case and punctuation do not count, so the API's {@code ECDSA(SHA_256)} is understood too. */
  private static String bare(String word) {
    return word.toLowerCase(Locale.ROOT).replaceAll("[-_() ]", "");
  }

  /** A word that its table does not have. The message suggests others. */
  public static final class UnknownWord extends RuntimeException {
    private static final long serialVersionUID = 1L;

    UnknownWord(String message) {
      super(message);
    }
  }

  /** One table, which options convert with and complete from. */
  public abstract static class Table<T> implements Iterable<String> {
    private final String noun;

    Table(String noun) {
      this.noun = noun;
    }

    abstract Map<String, T> entries();

    /** Returns every word, and not just those that completion offers. */
    public final Set<String> all() {
      return entries().keySet();
    }

    public T convert(String word) {
      String wanted = bare(word);
      return entries().entrySet().stream()
          .filter(entry -> bare(entry.getKey()).equals(wanted))
          .map(Map.Entry::getValue)
          .findFirst()
          .orElseThrow(() -> unknown(word));
    }

    final UnknownWord unknown(String word) {
      String stem = bare(word).replaceFirst("(?s)(.{3}).*", "$1");
      List<String> near = new ArrayList<>();
      forEach(each -> near.add(each));
      near.removeIf(each -> !bare(each).contains(stem));
      near.sort(
          (a, b) ->
              Boolean.compare(bare(b).startsWith(bare(word)), bare(a).startsWith(bare(word))));
      return new UnknownWord(
          Text.quote(word)
              + " is not "
              + noun
              + "."
              + (near.isEmpty()
                  ? ""
                  : " Similar words: "
                      + String.join(", ", near.subList(0, Math.min(6, near.size())))
                      + ".")
              + " 'psa generate --help' lists them all.");
    }

    @Override
    public Iterator<String> iterator() {
      return entries().keySet().iterator();
    }
  }

  /** Each type with its size, or its usual one where {@code --bits} may give another. */
  public static final class Types extends Table<KeyAttributes> {
    public Types() {
      super("a key type");
    }

    /** Takes keytool's and OpenSSL's names for the NIST curves too. */
    @Override
    public KeyAttributes convert(String word) {
      return super.convert(
          word.replaceFirst("(?i)^(ec|prime256v1)$", "p256")
              .replaceFirst("(?i)^secp(224|256|384|521)r1$", "p$1"));
    }

    @Override
    Map<String, KeyAttributes> entries() {
      List<KeyAttributes> types = new ArrayList<>();
      types.add(KeyAttributes.of(KeyType.RSA_KEY_PAIR, 3072));
      for (Curve curve : Curve.values()) {
        types.add(KeyAttributes.of(KeyType.eccKeyPair(curve.family()), curve.bits()));
      }
      for (DhFamily family : DhFamily.values()) {
        types.add(KeyAttributes.of(KeyType.dhKeyPair(family), 3072));
      }
      Stream.of(ParameterSet.values()).map(ParameterSet::keyPair).forEach(types::add);
      Stream.of(
              KeyType.AES,
              KeyType.HMAC,
              KeyType.CHACHA20,
              KeyType.XCHACHA20,
              KeyType.ARIA,
              KeyType.CAMELLIA,
              KeyType.BLAKE2,
              KeyType.DERIVE)
          .forEach(type -> types.add(KeyAttributes.of(type, 256)));
      Stream.of(KeyType.SM4, KeyType.ASCON).forEach(type -> types.add(KeyAttributes.of(type, 128)));
      Map<String, KeyAttributes> entries = new LinkedHashMap<>();
      types.forEach(type -> entries.put(type(type), type));
      return entries;
    }
  }

  public static final class Uses extends Table<Use> {
    public Uses() {
      super("a usage");
    }

    @Override
    Map<String, Use> entries() {
      List<Use> uses = new ArrayList<>();
      uses.add(new Use("sign", Set.of(KeyUsage.SIGN_MESSAGE, KeyUsage.SIGN_HASH)));
      uses.add(new Use("verify", Set.of(KeyUsage.VERIFY_MESSAGE, KeyUsage.VERIFY_HASH)));
      for (KeyUsage flag : EnumSet.complementOf(EnumSet.of(KeyUsage.DERIVE_PUBLIC))) {
        uses.add(new Use(word(flag), Set.of(flag)));
      }
      Map<String, Use> entries = new LinkedHashMap<>();
      uses.forEach(use -> entries.put(use.word(), use));
      return entries;
    }
  }

  public static final class Algorithms extends Table<Algorithm> {
    /** Completion would offer hundreds of words if it went through every hash. */
    private static final List<Algorithm> USUAL_HASHES =
        List.of(
            Algorithm.NONE,
            Algorithm.ANY_HASH,
            Algorithm.SHA_256,
            Algorithm.SHA_384,
            Algorithm.SHA_512);

    public Algorithms() {
      super("an algorithm");
    }

    @Override
    Map<String, Algorithm> entries() {
      Map<String, Algorithm> entries = new LinkedHashMap<>();
      for (Scheme scheme : schemes()) {
        Algorithm base = Algorithm.fromCode(scheme.code());
        List<Algorithm> forms = new ArrayList<>();
        if (!takesHash(scheme)) {
          forms.add(base.is(Algorithm.Category.AEAD) ? base.withFullTag() : base);
        } else {
          if (base.is(Algorithm.Category.SIGNATURE)) {
            forms.add(WorkingUses.withHash(base, Algorithm.ANY_HASH));
          }
          for (HashFunction hash : HashFunction.values()) {
            forms.add(WorkingUses.withHash(base, Algorithm.fromCode(hash.code())));
          }
        }
        forms.forEach(form -> entries.put(algorithm(form), form));
      }
      return entries;
    }

    @Override
    public Algorithm convert(String word) {
      try {
        int plus = word.indexOf('+');
        if (plus >= 0) {
          return Algorithm.keyAgreement(
              super.convert(word.substring(0, plus)), super.convert(word.substring(plus + 1)));
        }
        Matcher tag = TAG.matcher(bare(word));
        if (!tag.matches()) {
          return super.convert(word);
        }
        Algorithm whole = super.convert(tag.group(1));
        int length = Integer.parseInt(tag.group(3));
        return tag.group(2) == null
            ? whole.withTagLength(length)
            : whole.withMinimumTagLength(length);
      } catch (IllegalArgumentException e) {
        throw unknown(word);
      }
    }

    @Override
    public Iterator<String> iterator() {
      return entries().entrySet().stream()
          .filter(
              entry ->
                  USUAL_HASHES.contains(entry.getValue().hash())
                      || !takesHash(Scheme.of(entry.getValue().code())))
          .map(Map.Entry::getKey)
          .iterator();
    }
  }

  /** Returns the schemes that take a key. */
  private static List<Scheme> schemes() {
    return EnumSet.complementOf(EnumSet.of(Scheme.NONE, Scheme.HASH, Scheme.UNKNOWN)).stream()
        .filter(scheme -> !Algorithm.fromCode(scheme.code()).is(Algorithm.Category.XOF))
        .toList();
  }

  /** An agreement's field for its derivation takes in that of a hash. */
  private static boolean takesHash(Scheme scheme) {
    return scheme.has(Fields.HASH) && !scheme.has(Fields.KDF);
  }

  /** Returns the part of a command's help that lists the words. */
  public static String help() {
    return "%nUSAGE: "
        + String.join(", ", new Uses())
        + ". sign and verify stand for both their -message and -hash.%n%nALGORITHM: "
        + String.join(", ", schemes().stream().map(Words::pattern).toList())
        + ". Without [-HASH], any hash is permitted. A MAC or an AEAD can end in -tag12 or"
        + " -mintag12, for the bytes of its tag. ecdh+hkdf-sha256 permits that derivation alone."
        + " ecdsa-any signs a bare hash."
        + "%n%nHASH: "
        + String.join(", ", Arrays.stream(HashFunction.values()).map(Words::hash).toList())
        + ".";
  }

  private static String pattern(Scheme scheme) {
    boolean signs = Algorithm.fromCode(scheme.code()).is(Algorithm.Category.SIGNATURE);
    return word(scheme) + (!takesHash(scheme) ? "" : signs ? "[-HASH]" : "-HASH");
  }

  private static String hash(HashFunction hash) {
    return word(hash).replaceFirst("^sha-", "sha");
  }

  public static String algorithm(Algorithm algorithm) {
    int code = algorithm.code();
    Scheme scheme = Scheme.of(code);
    HashFunction hash = takesHash(scheme) ? HashFunction.in(code) : null;
    if (scheme == Scheme.UNKNOWN
        || (takesHash(scheme) && hash == null && !algorithm.hash().equals(Algorithm.ANY_HASH))) {
      return "0x" + Integer.toHexString(code);
    }
    String word = word(scheme) + (hash == null ? "" : "-" + hash(hash));
    if (scheme.has(Fields.KDF) && !algorithm.derivation().equals(Algorithm.NONE)) {
      return word + "+" + algorithm(algorithm.derivation());
    }
    if (scheme.has(Fields.LENGTH) && !algorithm.equals(algorithm.withFullTag())) {
      return word + ((code & Fields.AT_LEAST) == 0 ? "-tag" : "-mintag") + Fields.length(code);
    }
    return word;
  }

  public static List<String> algorithms(KeyAttributes key) {
    return Stream.of(key.algorithm(), key.secondAlgorithm())
        .filter(algorithm -> !algorithm.equals(Algorithm.NONE))
        .map(Words::algorithm)
        .toList();
  }

  public static List<String> usage(Collection<KeyUsage> flags) {
    return flags.stream().sorted().map(Words::word).toList();
  }

  public static String type(KeyAttributes key) {
    Curve curve = Curve.of(key);
    ParameterSet set = ParameterSet.of(key);
    String name =
        curve != null
            ? curve.name().startsWith("P") ? curve.name() : curve.jcaName()
            : set != null
                ? set.jcaName()
                : key.type().toString().replaceAll("_KEY_PAIR|_PUBLIC_KEY|\\)", "");
    return name.toLowerCase(Locale.ROOT).replaceAll("[_(]", "-")
        + (key.type().isPublicKey() ? "-public" : "");
  }

  /** Returns whether the word for a key's type says its size too. */
  public static boolean namesSize(KeyAttributes key) {
    return Curve.of(key) != null || ParameterSet.of(key) != null;
  }

  /** Returns words such as "p256" or "2048-bit rsa". */
  public static String kind(KeyAttributes key) {
    return (namesSize(key) ? "" : key.bits() + "-bit ") + type(key);
  }

  /** Names what an entry holds: a key, or else a trusted certificate. */
  public static String entry(@Nullable KeyAttributes key) {
    return key == null
        ? "the trusted certificate"
        : "the " + kind(key) + " key 0x" + Integer.toHexString(key.id());
  }

  /** Quotes the first few of some names, and counts the rest. */
  public static String some(List<String> names) {
    return names.stream().limit(SHOWN).map(Text::quote).collect(Collectors.joining(", "))
        + (names.size() > SHOWN ? " and " + (names.size() - SHOWN) + " more" : "");
  }

  /** Returns a policy as the options that would state it. */
  public static String policy(KeyAttributes key) {
    return "usage " + joined(usage(key.usage())) + " and algorithm " + joined(algorithms(key));
  }

  private static String joined(List<String> words) {
    return words.isEmpty() ? "none" : String.join(",", words);
  }

  /** Spells a constant as the command line does: {@code sign-message}. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
