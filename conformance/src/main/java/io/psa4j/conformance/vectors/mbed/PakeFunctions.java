package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BAD_STATE;
import static io.psa4j.Status.DATA_INVALID;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.INVALID_HANDLE;
import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Bytes.flipped;
import static io.psa4j.conformance.vectors.Bytes.join;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DERIVE;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.PakeOperation;
import io.psa4j.crypto.PakeRole;
import io.psa4j.crypto.PakeStep;
import io.psa4j.crypto.PakeSuite;
import io.psa4j.crypto.Pakes;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/** The test functions on J-PAKE. A case names the stage that goes wrong, and its status. */
final class PakeFunctions {
  /** The name of a stage, such as {@code ERR_IN_SETUP}. */
  record Stage(Functions.Name name) {
    boolean is(String other) {
      return name.text().equals("ERR_" + other);
    }

    Checks.Mismatch unknown() {
      return new Checks.Mismatch("unknown name " + name.text());
    }
  }

  /** An algorithm and a {@code psa_pake_primitive_t}. */
  record Suite(Algorithm algorithm, int primitive) {
    PakeSuite value() {
      // A suite can name nothing but a curve.
      if (primitive >>> 24 != Symbols.PAKE_ON_A_CURVE) {
        throw Rule.NOT_IN_JAVA.skip();
      }
      return PakeSuite.of(
          algorithm,
          Symbols.ecc((primitive >> 16) & 0xff).eccFamily().orElseThrow(),
          primitive & 0xffff);
    }
  }

  private static final List<PakeStep> PROVEN_SHARE =
      List.of(PakeStep.KEY_SHARE, PakeStep.ZK_PUBLIC, PakeStep.ZK_PROOF);
  private static final byte[] PASSWORD = ascii("abcd");
  private static final KeyAttributes SHARED = KeyAttributes.of(KeyType.DERIVE).withUsage(DERIVE);

  private PakeFunctions() {}

  private static PakeOperation party(
      Trial t, PsaKey password, PakeSuite suite, String user, String peer) throws PsaException {
    PakeOperation operation = t.crypto().pake().setup(password, suite);
    operation.setUser(ascii(user));
    operation.setPeer(ascii(peer));
    return operation;
  }

  static void ecjpakeSetup(
      Trial t,
      Algorithm permitted,
      Algorithm algorithm,
      KeyType type,
      Set<KeyUsage> usage,
      int primitive,
      String user,
      String peer,
      boolean input,
      Stage stage,
      int status)
      throws PsaException {
    // Mbed TLS lets a key from its older API, whose algorithm has no hash, be used with the new.
    if (permitted.is(Algorithm.Category.PAKE)
        && permitted.hash().equals(Algorithm.NONE)
        && !permitted.equals(algorithm)) {
      throw Rule.MBED_INTERNALS.skip();
    }
    PakeSuite suite = new Suite(algorithm, primitive).value();
    PsaKey key =
        new Material(type, PASSWORD).load(t.crypto(), new Policy(usage, permitted).attributes());
    Pakes pake = t.crypto().pake();
    Checks.Call<PakeOperation> named = () -> party(t, key, suite, user, peer);
    switch (stage.name.text()) {
      case "ERR_NONE" -> t.expect(status, () -> provenShare(suite, named.run()));
      case "ERR_IN_SETUP", "ERR_IN_SET_PASSWORD_KEY" ->
          t.expect(status, () -> pake.setup(key, suite));
      case "ERR_INJECT_SET_ROLE" ->
          fails(t, status, pake.setup(key, suite), op -> op.setRole(PakeRole.SERVER));
      case "ERR_IN_SET_USER" ->
          fails(t, status, pake.setup(key, suite), op -> op.setUser(ascii(user)));
      case "ERR_IN_SET_PEER" ->
          fails(t, status, pake.setup(key, suite), op -> op.setPeer(ascii(peer)));
      case "ERR_DUPLICATE_SET_USER" -> fails(t, status, named.run(), op -> op.setUser(ascii(user)));
      case "ERR_DUPLICATE_SET_PEER" -> fails(t, status, named.run(), op -> op.setPeer(ascii(peer)));
      case "ERR_INJECT_UNKNOWN_STEP" ->
          fails(t, status, named.run(), step(input, PakeStep.CONFIRM));
      case "ERR_INJECT_INVALID_FIRST_STEP" ->
          fails(t, status, named.run(), step(input, PakeStep.ZK_PROOF));
      case "ERR_INJECT_DUPLICATE_SETUP" -> throw Rule.NOT_IN_JAVA.skip();
      case "ERR_INJECT_EMPTY_IO_BUFFER" -> {
        if (!input) {
          throw Rule.NOT_IN_JAVA.skip();
        }
        fails(t, status, named.run(), op -> op.input(PakeStep.KEY_SHARE, EMPTY));
      }
      case "ERR_INJECT_LARGE_BUFFER_SIZE" -> {
        List<byte[]> share = provenShare(suite, party(t, key, suite, peer, user));
        PakeOperation operation = named.run();
        operation.input(PakeStep.KEY_SHARE, share.get(0));
        fails(
            t,
            status,
            operation,
            op -> op.input(PakeStep.ZK_PUBLIC, join(share.get(1), new byte[1])));
      }
      case "ERR_INJECT_SMALL_BUFFER_SIZE" ->
          t.expect(
              status, () -> t.into(pointLength(suite) - 1, provenShare(suite, named.run()).get(1)));
      case "ERR_INJECT_UNINITIALIZED_ACCESS" -> {
        for (States.Step<PakeOperation> step :
            List.<States.Step<PakeOperation>>of(
                op -> op.setUser(ascii(user)),
                op -> op.setPeer(ascii(peer)),
                op -> op.setRole(PakeRole.SERVER),
                step(false, PakeStep.KEY_SHARE),
                step(true, PakeStep.KEY_SHARE),
                op -> op.sharedKey(SHARED))) {
          PakeOperation closed = pake.setup(key, suite);
          closed.close();
          fails(t, status, closed, step);
        }
      }
      case "ERR_IN_OUTPUT_KEY_SHARE" -> {
        // Mbed TLS has one suite and one pair of names, and says so only at the first step.
        boolean supported =
            suite.family() == EccFamily.SECP_R1
                && Set.of(256, 384, 521).contains(suite.bits())
                && Set.of(Algorithm.SHA_256, Algorithm.SHA_384, Algorithm.SHA_512)
                    .contains(algorithm.hash())
                && !user.equals(peer);
        boolean mbeds =
            suite.equals(PakeSuite.THREAD)
                && List.of("client", "server").containsAll(List.of(user, peer));
        if (!t.expect(
            t.instead(
                status,
                Rule.MBED_LIMIT,
                supported && !mbeds && status == NOT_SUPPORTED.code(),
                SUCCESS),
            () -> provenShare(suite, named.run()))) {
          t.accept(Rule.EARLY_REFUSAL);
        }
      }
      default -> throw stage.unknown();
    }
  }

  private static States.Step<PakeOperation> step(boolean input, PakeStep step) {
    return input ? op -> op.input(step, new byte[32]) : op -> op.output(step);
  }

  private static void fails(
      Trial t, int status, PakeOperation operation, States.Step<PakeOperation> step) {
    if (!t.expect(status, () -> step.on(operation))) {
      t.refuses(BAD_STATE, () -> operation.output(PakeStep.KEY_SHARE));
    }
  }

  private static int pointLength(PakeSuite suite) throws PsaException {
    return Sizes.exportPublicKeySize(
        KeyAttributes.of(KeyType.eccKeyPair(suite.family()), suite.bits()));
  }

  /** Outputs a share and its proof, and checks their sizes. */
  private static List<byte[]> provenShare(PakeSuite suite, PakeOperation party)
      throws PsaException {
    List<byte[]> outputs = new ArrayList<>();
    for (PakeStep step : PROVEN_SHARE) {
      byte[] output = party.output(step);
      same(step == PakeStep.ZK_PROOF ? (suite.bits() + 7) / 8 : pointLength(suite), output.length);
      outputs.add(output);
    }
    return outputs;
  }

  static void ecjpakeSizeMacros(Trial t) throws PsaException {
    provenShare(
        PakeSuite.THREAD,
        new Exchange(
                t, PakeSuite.THREAD, PASSWORD, false, new Stage(new Functions.Name("ERR_NONE")))
            .client);
  }

  static void ecjpakeRounds(
      Trial t,
      Suite suite,
      Algorithm derivation,
      byte[] password,
      boolean clientInputsFirst,
      boolean destroyKey,
      Stage stage)
      throws PsaException {
    Exchange exchange = new Exchange(t, suite.value(), password, clientInputsFirst, stage);
    if (destroyKey) {
      // Mbed TLS goes on with a copy of the password.
      t.accept(Rule.DESTROYED_KEY);
      t.crypto().destroyKey(exchange.password);
      t.refuses(INVALID_HANDLE, () -> exchange.round(1));
      return;
    }
    int rounds =
        stage.is("INJECT_ANTICIPATE_KEY_DERIVATION_1")
            ? 0
            : stage.is("INJECT_ANTICIPATE_KEY_DERIVATION_2") ? 1 : 2;
    if (rounds == 2 && !stage.is("NONE")) {
      throw stage.unknown();
    }
    for (int round = 1; round <= rounds; round++) {
      exchange.round(round);
    }
    List<byte[]> derived = new ArrayList<>();
    for (PakeOperation party : List.of(exchange.client, exchange.server)) {
      PsaKey key =
          t.attempt(
              rounds == 2 ? SUCCESS : BAD_STATE.code(),
              () -> party.sharedKey(SHARED.withAlgorithm(derivation)));
      derived.add(
          key == null
              ? EMPTY
              : Exercise.derivation(t, key, derivation, EMPTY, EMPTY).outputBytes(16));
    }
    same(derived.get(0), derived.get(1));
  }

  static void ecjpakeRoundsInject(
      Trial t,
      Suite suite,
      boolean clientInputsFirst,
      byte[] password,
      Stage stage,
      int status,
      boolean inSecondRound)
      throws PsaException {
    Exchange exchange = new Exchange(t, suite.value(), password, clientInputsFirst, stage);
    if (inSecondRound) {
      exchange.round(1);
    }
    // A point with one bit changed is off the curve.
    String name = stage.name.text();
    boolean point =
        name.contains("KEY_SHARE")
            ? status == DATA_INVALID.code()
            : name.contains("ZK_PUBLIC") && status == INVALID_SIGNATURE.code();
    if (t.expect(
            t.instead(status, Rule.MALFORMED_POINT, point, INVALID_ARGUMENT.code()),
            () -> exchange.round(inSecondRound ? 2 : 1))
        && !inSecondRound) {
      exchange.round(2);
    }
  }

  /** Two parties, and the one thing that goes wrong between them. */
  private static final class Exchange {
    final PsaKey password;
    final PakeOperation client;
    final PakeOperation server;
    private final PakeSuite suite;
    private final boolean clientInputsFirst;
    private final Stage stage;

    Exchange(Trial t, PakeSuite suite, byte[] password, boolean clientInputsFirst, Stage stage)
        throws PsaException {
      this.password = t.key(KeyType.PASSWORD, password, suite.algorithm(), DERIVE);
      this.client = party(t, this.password, suite, "client", "server");
      this.server = party(t, this.password, suite, "server", "client");
      this.suite = suite;
      this.clientInputsFirst = clientInputsFirst;
      this.stage = stage;
    }

    void round(int round) throws PsaException {

      List<byte[]> fromServer = write(server, "SERVER", round);
      if (round == 1 && stage.is("INJECT_EXTRA_OUTPUT")) {
        server.output(PakeStep.KEY_SHARE);
      }
      if (clientInputsFirst) {
        read(client, fromServer, round == 1 && stage.is("INJECT_EXTRA_INPUT"));
      }
      List<byte[]> fromClient = write(client, "CLIENT", round);
      if (round == 2 && stage.is("INJECT_EXTRA_OUTPUT_AT_END")) {
        client.output(PakeStep.KEY_SHARE);
      }
      if (!clientInputsFirst) {
        read(client, fromServer, false);
      }
      read(server, fromClient, round == 2 && stage.is("INJECT_EXTRA_INPUT_AT_END"));
    }

    private List<byte[]> write(PakeOperation party, String side, int round) throws PsaException {
      List<byte[]> message = new ArrayList<>();
      for (String part : round == 1 ? List.of("_PART1", "_PART2") : List.of("")) {
        Iterator<byte[]> outputs = provenShare(suite, party).iterator();
        for (PakeStep step : PROVEN_SHARE) {
          message.add(
              stage.is("INJECT_ROUND" + round + "_" + side + "_" + step + part)
                  ? flipped(outputs.next(), 7)
                  : outputs.next());
        }
      }
      return message;
    }

    private static void read(PakeOperation party, List<byte[]> message, boolean oneMore)
        throws PsaException {
      for (int i = 0; i < message.size() + (oneMore ? 1 : 0); i++) {
        party.input(PROVEN_SHARE.get(i % PROVEN_SHARE.size()), message.get(i % message.size()));
      }
    }
  }
}
