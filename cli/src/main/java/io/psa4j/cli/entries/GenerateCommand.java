package io.psa4j.cli.entries;

import io.psa4j.PsaException;
import io.psa4j.admin.NewEntry;
import io.psa4j.cli.common.Terminal;
import io.psa4j.internal.operator.StatedPolicy;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "generate",
    description = {
      "Make a key with a stated policy. The store is created if need be.",
      "A key pair gets a self-signed certificate, since a KeyStore needs one. Without a policy, a"
          + " key has every use that fits it, and no export."
    },
    footer = "%nExample: psa generate --alias signing --usage sign --algorithm ecdsa-sha256")
@SuppressWarnings("NullAway.Init") // picocli fills the alias and the policy in.
public final class GenerateCommand extends EntriesCommand {
  private static final int USUAL_DAYS = 365;
  private static final int MAX_DAYS = 36_500;

  /** Smaller keys of any size can be had from the API, but are never what a user meant here. */
  private static final int MIN_BITS = 128;

  private static final int MIN_RSA_BITS = 2048;

  /** The type that goes without saying for the algorithms whose words match. No word has two. */
  private static final Map<String, String> USUAL_TYPES =
      Map.of(
          "(deterministic-)?ec(dsa|dh|ies).*", "p256",
          "rsa-.*", "rsa",
          "pure-eddsa|eddsa-ctx|ed25519ph", "ed25519",
          ".*ml-dsa.*", "ml-dsa-65",
          "ml-kem", "ml-kem-768",
          "hmac-.*", "hmac",
          "hkdf-.*", "derive",
          "(gcm|ccm|cbc|ctr|cfb|ofb|ecb|cmac|kw).*", "aes",
          "chacha20.*", "chacha20",
          "xchacha20.*", "xchacha20");

  @Option(
      names = "--alias",
      required = true,
      paramLabel = "NAME",
      order = 1,
      converter = Alias.class,
      description = "The name of the new entry.")
  private String alias;

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      order = 2,
      converter = WordOptions.Types.class,
      completionCandidates = WordOptions.Types.class,
      description = "Without it, the usual one for the algorithm. One of ${COMPLETION-CANDIDATES}.")
  private @Nullable KeyAttributes type;

  @Option(
      names = "--bits",
      paramLabel = "N",
      order = 3,
      description = "The size, if not 3072 for rsa and dh, or 256 for most secret keys.")
  private @Nullable Integer bits;

  @Mixin private PolicyOptions policy;

  @Option(
      names = "--dname",
      paramLabel = "NAME",
      order = 20,
      description = "The certificate's subject. The default is CN= and the alias.")
  private @Nullable String subject;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      split = ",",
      order = 21,
      description = "A DNS name or an IP address for which the certificate is valid.")
  private List<String> hosts = new ArrayList<>();

  @Option(
      names = "--days",
      paramLabel = "N",
      order = 22,
      description = "How long the certificate lasts. The default is " + USUAL_DAYS + ".")
  private @Nullable Integer days;

  @Override
  public void run() throws IOException, PsaException {
    StatedPolicy stated = policy.stated();
    KeyAttributes wanted = sized(type != null ? type : usualType());
    // The key is whole, with its certificate and its policy, before the store hears of it.
    try (NewEntry made = generate(wanted)) {
      NewEntry entry = stated.apply(made, /* allowsExport= */ false);
      change(
          /* create= */ true,
          entries -> {
            entries.add(List.of(entry), Set.of());
            return true;
          });
      KeyAttributes key = entry.key().orElseThrow();
      say(
          "Generated the %s key %s in %s, with %s."
              .formatted(Words.kind(wanted), Text.quote(alias), target(), Words.policy(key)));
      StatedPolicy.caution(key).ifPresent(this::note);
    }
  }

  private KeyAttributes usualType() {
    List<Algorithm> algorithms = policy.stated().algorithms();
    String word = algorithms.isEmpty() ? "" : Words.algorithm(algorithms.get(0));
    return USUAL_TYPES.entrySet().stream()
        .filter(usual -> word.matches(usual.getKey()))
        .map(usual -> new Words.Types().convert(usual.getValue()))
        .findFirst()
        .orElseThrow(() -> wrongUsage("Say what to make with --type, such as p256, rsa or aes."));
  }

  private KeyAttributes sized(KeyAttributes usual) {
    if (bits == null || bits == usual.bits()) {
      return usual;
    }
    if (Words.namesSize(usual)) {
      throw wrongUsage(
          "The type " + Words.type(usual) + " has one size. Leave --bits out, or change --type.");
    }
    int least = usual.type().equals(KeyType.RSA_KEY_PAIR) ? MIN_RSA_BITS : MIN_BITS;
    if (bits < least) {
      throw wrongUsage("So small a key is not safe. Give --bits " + least + " or more.");
    }
    return usual.withBits(bits);
  }

  private NewEntry generate(KeyAttributes key) throws PsaException {
    if (!key.type().isKeyPair() && (subject != null || days != null || !hosts.isEmpty())) {
      throw wrongUsage("A secret key has no certificate. Leave out --dname, --host and --days.");
    }
    if (days != null && (days < 1 || days > MAX_DAYS)) {
      throw wrongUsage("--days must be from 1 to " + MAX_DAYS + ".");
    }
    try {
      return NewEntry.generate(alias, key, subject(), hosts, days == null ? USUAL_DAYS : days);
    } catch (IllegalArgumentException e) {
      throw wrongUsage(String.valueOf(e.getMessage()));
    }
  }

  /** Reads the name as keytool's {@code -dname} does. */
  private @Nullable X500Principal subject() {
    if (subject == null) {
      return null;
    }
    if (subject.contains("\ufffd")) {
      throw wrongUsage(Terminal.UNDECODED);
    }
    try {
      if (!subject.isBlank()) {
        return new X500Principal(subject);
      }
    } catch (IllegalArgumentException e) {
      // It is refused below, as an empty one is.
    }
    throw wrongUsage(
        Text.quote(subject) + " is not a distinguished name. Write it as in 'CN=api, O=Example'.");
  }
}
