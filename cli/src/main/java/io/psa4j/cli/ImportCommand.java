package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.cli.source.Contents;
import io.psa4j.cli.source.Passwords;
import io.psa4j.cli.source.SourceCertificate;
import io.psa4j.cli.source.SourceKey;
import io.psa4j.cli.source.Sources;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Aliases.NewKey;
import io.psa4j.internal.keyring.StoredAliases;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyUsage;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "import",
    description = {
      "Bring in keys and certificates: PEM, DER, PKCS12, PKCS#7, JKS, JCEKS or JWK.",
      "It is all or nothing. The files stay as they are, and the store is created if need be. A"
          + " file's password comes from PSA_SOURCE_PASSWORD, or is asked for."
    },
    footer = "%nExample: psa import --alias server privkey.pem fullchain.pem")
@SuppressWarnings("NullAway.Init") // picocli fills the files and the policy in.
final class ImportCommand extends EntriesCommand {
  /** How many of a kind are shown one by one. */
  private static final int SHOWN = 10;

  @Option(
      names = "--alias",
      paramLabel = "NAME",
      order = 1,
      converter = Alias.class,
      description =
          "The name of the entry. Of several, each gets NAME- and its own name or a number. Without"
              + " it, entries keep the names that their source has for them.")
  private @Nullable String alias;

  @Option(
      names = "--replace",
      order = 2,
      description = "Take the place of what an alias holds, as when a key is renewed.")
  private boolean replace;

  @Mixin private PolicyOptions policy;

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "Keys and their certificates, in any order.")
  private List<Path> files;

  @Override
  void run() throws IOException, PsaException {
    boolean allowsExport = settings().allowsExport();
    List<NewKey> keys = new ArrayList<>();
    try (ProgressLine progress = new ProgressLine(terminal());
        Contents contents = Sources.read(files, passwords(progress), progress)) {
      if (contents.keys().isEmpty() && policy.isStated()) {
        throw wrongUsage("The files hold only certificates, which have no policy. Leave it out.");
      }
      ImportNames names = new ImportNames(contents, alias);
      for (Map.Entry<String, SourceKey> each : names.keys.entrySet()) {
        keys.add(entry(each.getKey(), each.getValue(), allowsExport));
        progress.at("Preparing", keys.size(), names.keys.size());
      }
      Map<String, byte[]> certificates = new LinkedHashMap<>();
      names.certificates.forEach((name, each) -> certificates.put(name, der(each.certificate())));
      progress.clear();
      change(
          /* create= */ true,
          entries -> {
            entries.add(keys, certificates, replaceable(entries, names));
            return true;
          });
      report(names, keys, contents.notes());
    } finally {
      keys.forEach(key -> key.key().close());
    }
  }

  private Passwords passwords(ProgressLine progress) {
    return new Passwords(
        terminal().environment(),
        question -> {
          progress.clear();
          return terminal().input().secret(question + ": ");
        });
  }

  private NewKey entry(String name, SourceKey key, boolean allowsExport) throws PsaException {
    try {
      List<byte[]> chain = key.chain().stream().map(ImportCommand::der).toList();
      if (needsCertificate(key)) {
        SelfSigned own =
            new SelfSigned(SelfSigned.commonName(name), List.of(), SelfSigned.USUAL_DAYS);
        chain = List.of(own.issue(key.data(), key.algorithm()));
      }
      KeyData data = policy.apply(key.data(), key.algorithm(), allowsExport);
      return new NewKey(name, data, key.algorithm(), chain);
    } catch (PsaException e) {
      throw key.place().blame(e);
    }
  }

  private static boolean needsCertificate(SourceKey key) {
    return key.chain().isEmpty() && key.data().type().isKeyPair();
  }

  private static byte[] der(X509Certificate certificate) {
    try {
      return certificate.getEncoded();
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException("A certificate that was parsed has an encoding.", e);
    }
  }

  /** Names all the aliases that are taken at once; the commit itself would stop at the first. */
  private Set<String> replaceable(StoredAliases entries, ImportNames names)
      throws IOException, PsaException {
    List<String> taken =
        entries.list().stream()
            .filter(name -> names.keys.containsKey(name) || names.certificates.containsKey(name))
            .sorted()
            .toList();
    if (taken.isEmpty()) {
      return Set.of();
    }
    String shown = Words.some(taken);
    for (String name : taken) {
      if (names.certificates.containsKey(name)
          && entries.get(name).filter(entry -> entry.key() != null).isPresent()) {
        throw new PsaException(
            Status.ALREADY_EXISTS,
            "The alias %s is taken by a key, so nothing was imported. Use another --alias, or give that key a new chain with 'psa keytool -importcert'."
                .formatted(Text.quote(name)));
      }
    }
    if (!replace) {
      throw new PsaException(
          Status.ALREADY_EXISTS,
          (taken.size() == 1 ? "The alias " + shown + " is" : "The aliases " + shown + " are")
              + " taken in "
              + target()
              + ", so nothing was imported. Use another --alias, or --replace.");
    }
    confirm(
        "This replaces what %s has as %s. %s"
            .formatted(
                target(),
                shown,
                keepsWhatIsReplaced()
                    ? "'psa undelete' can bring it back for the time in psa.retention."
                    : "A key that gives way is destroyed."));
    return Set.copyOf(taken);
  }

  private void report(ImportNames names, List<NewKey> keys, List<String> notes) {
    say(
        "Imported "
            + Stream.of(
                    count(keys.size(), "key"),
                    count(names.certificates.size(), "trusted certificate"))
                .filter(part -> !part.startsWith("0 "))
                .collect(Collectors.joining(" and "))
            + " into "
            + target()
            + ":");
    List<List<String>> rows = new ArrayList<>();
    names.keys.forEach((name, key) -> rows.add(List.of("", name, describe(key))));
    names.certificates.forEach((name, each) -> rows.add(List.of("", name, describe(each))));
    Report.table(terminal().out(), rows.subList(0, Math.min(SHOWN, rows.size())));
    if (rows.size() > SHOWN) {
      say("  and " + (rows.size() - SHOWN) + " more, which 'psa list' shows.");
    }
    terminal().out().flush();

    notes.stream().limit(SHOWN).forEach(this::note);
    if (notes.size() > SHOWN) {
      note("There are " + count(notes.size() - SHOWN, "more note") + " like these.");
    }
    long bare = names.keys.values().stream().filter(ImportCommand::needsCertificate).count();
    if (bare > 0) {
      note(
          count(bare, "key")
              + " came without a certificate and got a self-signed one, since a KeyStore needs"
              + " one. 'psa keytool -importcert' puts an issued one in its place.");
    }
    if (policy.isStated()) {
      keys.stream()
          .flatMap(key -> PolicyOptions.caution(key.key().attributes()).stream())
          .findFirst()
          .ifPresent(this::note);
    }
    if (keys.stream().anyMatch(key -> !key.key().attributes().usage().contains(KeyUsage.EXPORT))) {
      note(
          "Warning: imported keys will not come out again; they cannot be exported. The source"
              + " files still hold them. Back the store up before you delete those.");
    }
  }

  private static String describe(SourceKey key) {
    String kind = Words.kind(key.data().attributes()) + " key";
    return key.chain().isEmpty()
        ? kind
        : "%s for %s, with %s"
            .formatted(
                kind,
                key.chain().get(0).getSubjectX500Principal(),
                count(key.chain().size(), "certificate"));
  }

  private static String describe(SourceCertificate each) {
    return "trusted certificate for " + each.certificate().getSubjectX500Principal();
  }
}
