package io.psa4j.conformance.vectors;

import static io.psa4j.Status.BUFFER_TOO_SMALL;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.check;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One run of one case: what it works with, and the differences that it has accepted. */
public final class Trial {
  private final PsaCrypto crypto = PsaCrypto.create();
  private final ScratchStore scratch;
  private final Set<Rule> accepted = ConcurrentHashMap.newKeySet();
  private final Map<Integer, PsaStore> owners = new HashMap<>();

  Trial(ScratchStore scratch) {
    this.scratch = scratch;
  }

  /** Returns the instance for volatile keys. */
  public PsaCrypto crypto() {
    return crypto;
  }

  /** Returns an owner's view of the store, which no other case shares. */
  public synchronized PsaStore store(int owner) throws PsaException {
    PsaStore store = owners.get(owner);
    if (store == null) {
      store = scratch.newClient();
      owners.put(owner, store);
    }
    return store;
  }

  /** Returns a new instance on an owner's keys, which knows of them only through the store. */
  public PsaCrypto restart(int owner) throws PsaException {
    return PsaCrypto.of(store(owner));
  }

  /** Imports a volatile key. */
  public PsaKey key(KeyType type, byte[] bytes, Algorithm algorithm, KeyUsage... usage)
      throws PsaException {
    return crypto.importKey(
        KeyAttributes.of(type).withAlgorithm(algorithm).withUsage(usage), bytes);
  }

  /** Records that the case passes only under a rule. */
  public void accept(Rule rule) {
    accepted.add(rule);
  }

  /** Returns the status that a rule puts in the place of the data's, if its condition holds. */
  public int instead(int stated, Rule rule, boolean condition, int status) {
    if (!condition || stated == status) {
      return stated;
    }
    accept(rule);
    return status;
  }

  Set<Rule> accepted() {
    return Set.copyOf(accepted);
  }

  /** Checks that a call is refused with exactly this status. */
  public void refuses(Status status, Checks.Action action) {
    expect(status.code(), false, action);
  }

  /** Checks a call against a status from the data, and returns whether it succeeded. */
  public boolean expect(int status, Checks.Action action) {
    return expect(status, true, action);
  }

  private boolean expect(int expected, boolean eitherRefusal, Checks.Action action) {
    int actual = SUCCESS;
    String detail = "";
    try {
      action.run();
    } catch (PsaException e) {
      actual = e.status().code();
      detail = " (" + e.getMessage() + ")";
    }
    if (actual != expected) {
      check(
          eitherRefusal && isRefusal(expected) && isRefusal(actual),
          Checks.statusName(expected) + ", got " + Checks.statusName(actual) + detail);
      accept(Rule.EITHER_REFUSAL);
    }
    return actual == SUCCESS;
  }

  /** Like {@link #expect}, and returns the result if there is one. */
  public <T> @Nullable T attempt(int status, Checks.Call<T> call) {
    List<T> result = new ArrayList<>();
    return expect(status, () -> result.add(call.run())) ? result.get(0) : null;
  }

  /** Returns a result if it fits a caller's buffer, and otherwise fails as C would. */
  public byte[] into(long bufferSize, byte[] result) throws PsaException {
    if (result.length > bufferSize) {
      accept(Rule.NO_BUFFERS);
      throw new PsaException(BUFFER_TOO_SMALL, "The result has " + result.length + " bytes.");
    }
    return result;
  }

  private static boolean isRefusal(int status) {
    return status == INVALID_ARGUMENT.code() || status == NOT_SUPPORTED.code();
  }
}
