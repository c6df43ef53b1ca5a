package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.jcakey.JcaKeys;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bouncycastle.asn1.x500.X500Name;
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
final class GenerateCommand extends EntriesCommand {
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
      converter = Words.Types.class,
      completionCandidates = Words.Types.class,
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
      description = "How long the certificate lasts. The default is " + SelfSigned.USUAL_DAYS + ".")
  private @Nullable Integer days;

  @Override
  void run() throws IOException, PsaException {
    KeyAttributes wanted = sized(type != null ? type : usualType());
    SelfSigned certificate = certificate(wanted);
    try (KeyData raw = generate(wanted);
        KeyData key = policy.apply(raw, JcaKeys.defaultAlgorithm(wanted), false)) {
      String algorithm = JcaKeys.defaultAlgorithm(key.attributes());
      List<byte[]> chain =
          certificate == null ? List.of() : List.of(certificate.issue(raw, algorithm));
      change(
          /* create= */ true,
          entries -> {
            entries.add(
                List.of(new Aliases.NewKey(alias, key, algorithm, chain)), Map.of(), Set.of());
            return true;
          });
      say(
          "Generated the %s key %s in %s, with %s."
              .formatted(
                  Words.kind(wanted), Text.quote(alias), target(), Words.policy(key.attributes())));
      PolicyOptions.caution(key.attributes()).ifPresent(this::note);
    }
  }

  /** The key is whole, with its certificate and its policy, before the store hears of it. */
  private static KeyData generate(KeyAttributes type) throws PsaException {
    PsaCrypto crypto = PsaCrypto.create();
    PsaKey key = crypto.generateKey(type.withUsage(KeyUsage.EXPORT));
    try {
      return new KeyData(type, crypto.exportKey(key));
    } finally {
      crypto.destroyKey(key);
    }
  }

  private KeyAttributes usualType() {
    List<Algorithm> algorithms = policy.algorithms();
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

  private @Nullable SelfSigned certificate(KeyAttributes key) {
    if (!key.type().isKeyPair()) {
      if (subject != null || days != null || !hosts.isEmpty()) {
        throw wrongUsage("A secret key has no certificate. Leave out --dname, --host and --days.");
      }
      return null;
    }
    if (days != null && (days < 1 || days > MAX_DAYS)) {
      throw wrongUsage("--days must be from 1 to " + MAX_DAYS + ".");
    }
    for (String host : hosts) {
      if (!SelfSigned.isHost(host)) {
        throw wrongUsage(
            Text.quote(host)
                + " is not a DNS name or an IP address. Give it in ASCII, with no scheme or port.");
      }
    }
    return new SelfSigned(subject(), hosts, days == null ? SelfSigned.USUAL_DAYS : days);
  }

  private X500Name subject() {
    if (subject == null) {
      return SelfSigned.commonName(alias);
    }
    if (subject.contains("\ufffd")) {
      throw wrongUsage(Main.UNDECODED);
    }
    try {
      if (!subject.isBlank()) {
        return SelfSigned.name(subject);
      }
    } catch (IllegalArgumentException e) {
      // It is refused below, as an empty one is.
    }
    throw wrongUsage(
        Text.quote(subject) + " is not a distinguished name. Write it as in 'CN=api, O=Example'.");
  }
}
