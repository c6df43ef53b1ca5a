package io.psa4j.crypto;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One party's side of a password-authenticated key exchange: {@code psa_pake_operation_t}.
 *
 * <p>First say who the parties are, each once. J-PAKE needs a user and a peer that differ. SPAKE2+
 * needs a role, and may have a user, a peer and a context. Then come the steps:
 *
 * <ul>
 *   <li>J-PAKE: KEY_SHARE, ZK_PUBLIC and ZK_PROOF, twice in round one and once in round two. In
 *       each round all the outputs come before all the inputs, or after them.
 *   <li>SPAKE2+: the client outputs KEY_SHARE, inputs KEY_SHARE and CONFIRM, and outputs CONFIRM.
 *       The server does the opposite. A suite that is not confirmed leaves CONFIRM out.
 * </ul>
 *
 * <p>Any failure ends the operation: {@code BAD_STATE} for a call out of order, {@code
 * INVALID_ARGUMENT} for a malformed message, and {@code INVALID_SIGNATURE} for a wrong proof or
 * confirmation. Each step also has a form that runs in slices, which must end before the next call;
 * closing it early ends the exchange.
 */
public final class PakeOperation extends Operation {
  private static final Set<KeyUsage> UNCONFIRMED_USAGE =
      EnumSet.of(KeyUsage.DERIVE, KeyUsage.VERIFY_DERIVATION, KeyUsage.COPY, KeyUsage.CACHE);

  private final PsaCrypto crypto;
  private final KeyMaker keys;
  private final KeySlot key;
  private final PakeSuite suite;
  private final boolean jpake;

  /** Lets go of the password, here or at its keeper. */
  private final Runnable release;

  private @Nullable Function<PakeProtocol.Parties, PakeProtocol> protocols;

  private @Nullable PakeRole role;
  private byte @Nullable [] user;
  private byte @Nullable [] peer;
  private byte @Nullable [] context;
  private @Nullable PakeProtocol protocol;
  private @Nullable InterruptibleOperation<?> pending;

  PakeOperation(
      PsaCrypto crypto,
      KeyMaker keys,
      KeySlot key,
      PakeSuite suite,
      Runnable release,
      Function<PakeProtocol.Parties, PakeProtocol> protocols) {
    super(key);
    this.crypto = crypto;
    this.keys = keys;
    this.key = key;
    this.suite = suite;
    this.jpake = Pakes.isJpake(suite);
    this.release = release;
    this.protocols = protocols;
  }

  /** Sets this party's role: {@code psa_pake_set_role}. */
  public void setRole(PakeRole role) throws PsaException {
    requireNonNull(role);
    run(
        () -> {
          requireUnset(this.role, "role");
          if (jpake != (role == PakeRole.NONE)
              || (role == PakeRole.CLIENT && !key.attributes().type().isKeyPair())) {
            throw Checks.invalid(
                "The role "
                    + role
                    + " does not fit. J-PAKE has none; in SPAKE2+ the client needs the key pair.");
          }
          this.role = role;
        });
  }

  /** Sets this party's identity: {@code psa_pake_set_user}. */
  public void setUser(byte[] id) throws PsaException {
    user = step(() -> identity(user, id, peer));
  }

  /** Sets the other party's identity: {@code psa_pake_set_peer}. */
  public void setPeer(byte[] id) throws PsaException {
    peer = step(() -> identity(peer, id, user));
  }

  private byte[] identity(byte @Nullable [] before, byte[] id, byte @Nullable [] other)
      throws PsaException {
    requireUnset(before, "identity");
    // With one name for both, a party's own proofs could be sent back to it.
    if (jpake && (id.length == 0 || Arrays.equals(id, other))) {
      throw Checks.invalid("J-PAKE needs two different identities that are not empty.");
    }
    return id.clone();
  }

  /** Sets the context, which only SPAKE2+ has: {@code psa_pake_set_context}. */
  public void setContext(byte[] context) throws PsaException {
    run(
        () -> {
          require(!jpake, "J-PAKE has no context");
          requireUnset(this.context, "context");
          this.context = context.clone();
        });
  }

  private void requireUnset(@Nullable Object value, String what) throws PsaException {
    require(
        value == null && protocol == null, "the " + what + " is set once, before the first step");
  }

  /** Returns what to send: {@code psa_pake_output}. */
  public byte[] output(PakeStep step) throws PsaException {
    return startOutput(step).finish();
  }

  /** Takes what was received: {@code psa_pake_input}. */
  public void input(PakeStep step, byte[] bytes) throws PsaException {
    startInput(step, bytes).finish();
  }

  /**
   * Returns the shared secret as a key, and ends the operation: {@code psa_pake_get_shared_key}.
   *
   * @throws PsaException {@code NOT_PERMITTED} if the secret is not confirmed and the attributes
   *     permit anything but deriving from it
   */
  public PsaKey sharedKey(KeyAttributes attributes) throws PsaException {
    return startSharedKey(attributes).finish();
  }

  /** Does as {@link #output}, in slices. */
  public InterruptibleOperation<byte[]> startOutput(PakeStep step) throws PsaException {
    return start(false, plan -> plannedOutput(plan, step));
  }

  /** Does as {@link #input}, in slices. The result is always true. */
  public InterruptibleOperation<Boolean> startInput(PakeStep step, byte[] bytes)
      throws PsaException {
    return start(
        false,
        plan -> {
          plannedInput(plan, step, bytes);
          return () -> true;
        });
  }

  /** Does as {@link #sharedKey}, in slices. */
  public InterruptibleOperation<PsaKey> startSharedKey(KeyAttributes attributes)
      throws PsaException {
    return start(
        true,
        plan -> {
          require(protocol != null && protocol.hasSecret(), "its steps are not all done");
          checkShared(attributes);
          return requireNonNull(protocol).sharedKey(plan, keys, attributes);
        });
  }

  private void checkShared(KeyAttributes attributes) throws PsaException {
    KeyType type = attributes.type();
    if (suite.confirmed()
        ? type.isAsymmetric()
        : !type.equals(KeyType.DERIVE) && !type.equals(KeyType.HMAC)) {
      throw Checks.invalid(
          "This shared secret cannot be a key of type "
              + type
              + ". Make it DERIVE, and derive the key.");
    }
    if (!suite.confirmed() && !UNCONFIRMED_USAGE.containsAll(attributes.usage())) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "A secret that is not confirmed can only feed a derivation. Permit DERIVE alone.");
    }
  }

  /** Lays out work, which may be several steps. */
  interface Planner<T> {
    Plan.Later<T> plan(Plan plan) throws PsaException;
  }

  <T> InterruptibleOperation<T> start(boolean last, Planner<T> planner) throws PsaException {
    return step(
        () -> {
          require(pending == null, "a step that runs in slices has not ended");
          Plan plan = new Plan();
          InterruptibleOperation<T> started =
              new InterruptibleOperation<>(
                  key,
                  plan,
                  planner.plan(plan),
                  crypto.interruptible().maxOps(),
                  succeeded -> {
                    pending = null;
                    if (last || !succeeded) {
                      close();
                    }
                  });
          pending = started;
          return started;
        });
  }

  Plan.Later<byte[]> plannedOutput(Plan plan, PakeStep step) throws PsaException {
    return expecting(true, step).output(plan, step);
  }

  void plannedInput(Plan plan, PakeStep step, byte[] bytes) throws PsaException {
    expecting(false, step).input(plan, step, bytes.clone());
  }

  private PakeProtocol expecting(boolean output, PakeStep step) throws PsaException {
    if (protocol == null) {
      require(
          jpake ? user != null && peer != null : role != null,
          jpake ? "it needs a user and a peer" : "it needs a role");
      byte[] nobody = {};
      protocol =
          requireNonNull(protocols)
              .apply(
                  new PakeProtocol.Parties(
                      requireNonNullElse(role, PakeRole.NONE),
                      requireNonNullElse(user, nobody),
                      requireNonNullElse(peer, nobody),
                      context));
    }
    if (step != PakeStep.KEY_SHARE && jpake == (step == PakeStep.CONFIRM)) {
      throw Checks.invalid(suite.algorithm() + " has no step " + step + ".");
    }
    require(
        protocol.expects(output, step),
        "the " + (output ? "output " : "input ") + step + " does not come next");
    return protocol;
  }

  @Override
  void wipe() {
    if (pending != null) {
      pending.close();
    }
    if (protocol != null) {
      protocol.wipe();
    }
    release.run();
    protocol = null;
    protocols = null;
  }
}
