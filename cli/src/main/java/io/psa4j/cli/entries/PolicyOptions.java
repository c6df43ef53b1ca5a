package io.psa4j.cli.entries;

import io.psa4j.internal.operator.StatedPolicy;
import io.psa4j.internal.operator.Words;
import io.psa4j.keys.Algorithm;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that state a policy. */
@SuppressWarnings("NullAway.Init") // picocli fills the command in.
final class PolicyOptions {

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--usage",
      paramLabel = "USAGE",
      split = ",",
      order = 10,
      converter = WordOptions.Uses.class,
      completionCandidates = WordOptions.Uses.class,
      description = "What the key may do, such as sign, or encrypt,decrypt.")
  private List<Words.Use> uses = new ArrayList<>();

  @Option(
      names = "--algorithm",
      paramLabel = "ALGORITHM",
      split = ",",
      order = 11,
      converter = WordOptions.Algorithms.class,
      completionCandidates = WordOptions.Algorithms.class,
      description =
          "One or two, such as ecdsa-sha256. RSA for TLS needs rsa-pss,rsa-pkcs1v15-sign.")
  private List<Algorithm> algorithms = new ArrayList<>();

  @Option(
      names = "--no-cache",
      order = 12,
      description = "Have programs read the key from the store at each use.")
  private boolean uncached;

  StatedPolicy stated() {
    List<Algorithm> distinct = algorithms.stream().distinct().toList();
    if (distinct.size() > 2) {
      throw new ParameterException(
          command.commandLine(),
          "A key permits two algorithms at most. Leave a signature's hash out to permit them all.");
    }
    return new StatedPolicy(uses, distinct, uncached);
  }
}
