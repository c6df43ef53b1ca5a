package io.psa4j.cli.entries;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.admin.Entries;
import io.psa4j.admin.KeyImport;
import io.psa4j.admin.NewEntry;
import io.psa4j.cli.common.Report;
import io.psa4j.internal.operator.StatedPolicy;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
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
public final class ImportCommand extends EntriesCommand {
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
      description =
          "Take the place of what an alias holds. Certificates alone renew the chain of its key.")
  private boolean replace;

  @Option(
      names = "--trust",
      order = 3,
      description = "Make trusted entries of certificates that look like a key's own chain.")
  private boolean trust;

  @Option(
      names = "--reference",
      paramLabel = "FILE",
      order = 4,
      description =
          "Then bring the entries up to date in this reference file, which is written if need be.")
  private @Nullable Path reference;

  @Mixin private PolicyOptions policy;

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "Keys and their certificates, in any order.")
  private List<Path> files;

  @Override
  public void run() throws IOException, PsaException {
    StatedPolicy stated = policy.stated();
    try (ImportDialog dialog = new ImportDialog(terminal());
        KeyImport found = KeyImport.readAsking(files, dialog)) {
      if (!found.hasKeys() && stated.isStated()) {
        throw wrongUsage("The files hold only certificates, which have no policy. Leave it out.");
      }
      if (found.hasKeys() && trust) {
        throw wrongUsage(
            "--trust is for certificates alone, and the files hold a key. Import them apart.");
      }
      List<NewEntry> added = withPolicy(found.entries(alias), stated, dialog);
      ReferenceUpdate update = ReferenceUpdate.prepare(this, reference);
      List<X509Certificate> loose = trust ? List.of() : found.looseCertificates();
      Renewal renewal = new Renewal(this, alias, replace, loose);
      List<String> keys =
          added.stream()
              .filter(each -> each.key().isPresent() && !each.certificates().isEmpty())
              .map(NewEntry::alias)
              .toList();
      List<String> referred = found.hasKeys() || alias == null ? keys : List.of(alias);
      if ((!loose.isEmpty() || reference != null) && !storeExists()) {
        update.requireItsStore(null, referred);
        renewal.requireMeantForTrust(null, added);
      }
      change(
          /* create= */ true,
          entries -> {
            update.requireItsStore(entries, referred);
            if (renewal.isAskedFor(entries)) {
              renewal.run(entries);

            } else {
              renewal.requireMeantForTrust(entries, added);
              List<NewEntry> stored = Renewal.keepingChains(entries, added);
              update.requireIssuedChains(stored);
              entries.add(stored, replaceable(entries, stored));
              report(stored, found.notes());
            }
            update.run(entries, referred);
            return true;
          });
    }
  }

  private List<NewEntry> withPolicy(
      List<NewEntry> offered, StatedPolicy stated, ImportDialog dialog) throws PsaException {
    List<NewEntry> added = new ArrayList<>();
    for (NewEntry each : offered) {
      added.add(stated.apply(each, settings().allowsExport()));
      if (stated.isStated()) {
        dialog.progress("Trying the policy on", added.size(), offered.size());
      }
    }
    dialog.clear();
    return added;
  }

  /** Names all the aliases that are taken at once; the commit itself would stop at the first. */
  private Set<String> replaceable(Entries entries, List<NewEntry> added)
      throws IOException, PsaException {
    Map<String, NewEntry> byAlias =
        added.stream().collect(Collectors.toMap(NewEntry::alias, each -> each));
    List<String> taken = entries.aliases().stream().filter(byAlias::containsKey).sorted().toList();
    if (taken.isEmpty()) {
      return Set.of();
    }
    String shown = Words.some(taken);
    for (String name : taken) {
      if (requireNonNull(byAlias.get(name)).key().isEmpty() && entries.key(name).isPresent()) {
        throw new PsaException(
            Status.ALREADY_EXISTS,
            "The alias %s is taken by a key, so nothing was imported. Use another --alias."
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

  private void report(List<NewEntry> added, List<String> notes) {
    List<KeyAttributes> keys = added.stream().flatMap(each -> each.key().stream()).toList();
    say(
        "Imported "
            + Stream.of(
                    count(keys.size(), "key"),
                    count(added.size() - keys.size(), "trusted certificate"))
                .filter(part -> !part.startsWith("0 "))
                .collect(Collectors.joining(" and "))
            + " into "
            + target()
            + ":");
    Report.table(
        terminal().out(),
        added.stream()
            .limit(SHOWN)
            .map(each -> List.of("", each.alias(), describe(each)))
            .toList());
    if (added.size() > SHOWN) {
      say("  and " + (added.size() - SHOWN) + " more, which 'psa list' shows.");
    }
    terminal().out().flush();
    notes.stream().limit(SHOWN).forEach(this::note);
    if (notes.size() > SHOWN) {
      note("There are " + count(notes.size() - SHOWN, "more note") + " like these.");
    }
    long bare = added.stream().filter(NewEntry::isSelfSigned).count();
    if (bare > 0) {
      note(
          count(bare, "key")
              + " came without a certificate and got a self-signed one, since a KeyStore needs"
              + " one. 'psa import --replace' puts an issued one in its place.");
    }
    if (policy.stated().isStated()) {
      keys.stream()
          .flatMap(key -> StatedPolicy.caution(key).stream())
          .findFirst()
          .ifPresent(this::note);
    }
    if (keys.stream().anyMatch(key -> !key.usage().contains(KeyUsage.EXPORT))) {
      note(
          "Warning: imported keys will not come out again; they cannot be exported. The source"
              + " files still hold them. Back the store up before you delete those.");
    }
  }

  private static String describe(NewEntry entry) {
    List<X509Certificate> chain = entry.isSelfSigned() ? List.of() : entry.certificates();
    if (entry.key().isEmpty()) {
      return "trusted certificate for " + chain.get(0).getSubjectX500Principal();
    }
    String kind = Words.kind(entry.key().get()) + " key";
    return chain.isEmpty()
        ? kind
        : "%s for %s, with %s"
            .formatted(
                kind, chain.get(0).getSubjectX500Principal(), count(chain.size(), "certificate"));
  }
}
