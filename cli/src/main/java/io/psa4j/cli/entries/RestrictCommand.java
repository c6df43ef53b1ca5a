package io.psa4j.cli.entries;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.admin.Entries;
import io.psa4j.internal.operator.StatedPolicy;
import io.psa4j.internal.operator.Words;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.PsaKey;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "restrict",
    description = {
      "Narrow a key's policy, for good.",
      "The key keeps its id, its aliases and its certificates. A running program must get it from"
          + " the store again."
    },
    footer = "%nExample: psa restrict --alias server --usage sign --algorithm ecdsa-sha256")
@SuppressWarnings("NullAway.Init") // picocli fills the fields in.
public final class RestrictCommand extends EntriesCommand {
  @Option(
      names = "--alias",
      required = true,
      paramLabel = "NAME",
      order = 1,
      converter = Alias.class,
      description = "The key's entry.")
  private String alias;

  @Mixin private PolicyOptions policy;

  @Override
  public void run() throws IOException, PsaException {
    if (!policy.stated().isStated()) {
      throw wrongUsage("Say what the key keeps, with --usage, --algorithm or both.");
    }
    say(change(/* create= */ false, this::restrict));
  }

  private String restrict(Entries entries) throws IOException, PsaException {
    PsaKey key = entries.key(alias).orElse(null);
    if (key == null) {
      throw new PsaException(
          Status.DOES_NOT_EXIST,
          "There is no key with the alias %s in %s%s. 'psa list' shows the keys."
              .formatted(
                  Text.quote(alias),
                  target(),
                  entries.aliases().contains(alias) ? ", only a certificate" : ""));
    }
    KeyAttributes narrowed = policy.stated().narrow(key);
    String subject = "The key " + Text.quote(alias);
    if (narrowed.equals(key.attributes())) {
      return subject + " already has " + Words.policy(narrowed) + ".";
    }
    StatedPolicy.caution(narrowed).ifPresent(this::note);
    confirm(subject + " will keep only " + Words.policy(narrowed) + ". This cannot be undone.");
    entries.restrict(key, narrowed);
    return subject + " now has " + Words.policy(narrowed) + ".";
  }
}
