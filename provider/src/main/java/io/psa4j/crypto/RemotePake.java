package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.key.RemoteKeyring;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.PsaKey;
import org.jspecify.annotations.Nullable;

/** A PAKE that the keeper of its password runs, one slice a step. The keeper checks the order. */
final class RemotePake implements PakeProtocol {
  private final RemoteKeyring keeper;
  private final RemoteKey.Exchange exchange;
  private @Nullable Parties unintroduced;

  RemotePake(RemoteKeyring keeper, RemoteKey.Exchange exchange, Parties parties) {
    this.keeper = keeper;
    this.exchange = exchange;
    this.unintroduced = parties;
  }

  private RemoteKey.Exchange introduced() throws PsaException {
    Parties parties = unintroduced;
    if (parties != null) {
      unintroduced = null;
      exchange.introduce(parties.role(), parties.user(), parties.peer(), parties.context());
    }
    return exchange;
  }

  @Override
  public boolean expects(boolean output, PakeStep step) {
    return true;
  }

  @Override
  public Plan.Later<byte[]> output(Plan plan, PakeStep step) {
    return plan.then(() -> introduced().output(step));
  }

  @Override
  public void input(Plan plan, PakeStep step, byte[] bytes) {
    plan.then(
        () -> {
          introduced().input(step, bytes);
          return true;
        });
  }

  @Override
  public boolean hasSecret() {
    return true;
  }

  @Override
  public Plan.Later<PsaKey> sharedKey(Plan plan, KeyMaker keys, KeyAttributes attributes)
      throws PsaException {
    keys.checkStaysWith(keeper, attributes);
    return plan.then(() -> exchange.sharedKey(attributes));
  }

  @Override
  public void wipe() {
    exchange.close();
  }
}
