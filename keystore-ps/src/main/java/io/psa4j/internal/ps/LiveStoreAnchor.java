package io.psa4j.internal.ps;

import io.psa4j.PsaException;
import io.psa4j.internal.medium.SharedAnchor;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.format.StoreKind;
import io.psa4j.internal.store.format.StoreName;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Encoding;
import io.psa4j.internal.wiring.StoreWiring;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Protected Storage's anchor: an object in the live store. */
record LiveStoreAnchor(StoreWiring wiring, SealedStore live, ProtectedLink link)
    implements SharedAnchor {
  @Override
  public String location() {
    return live.storeName().location();
  }

  @Override
  public Optional<Head> read() throws PsaException {
    return live.read(this::current);
  }

  private Optional<Head> current(View view) throws PsaException {
    if (!ProtectedLink.isCurrent(link, view)) {
      throw new StoreName(StoreKind.PROTECTED, link.medium(wiring).location()).superseded();
    }
    return Optional.ofNullable(view.get(ProtectedLink.HEAD))
        .map(b -> Encoding.head(ByteBuffer.wrap(b)));
  }

  @Override
  public boolean compareAndSet(@Nullable Head expected, Head next) throws PsaException {
    return live.write(transaction -> set(transaction, expected, next));
  }

  @Override
  public boolean tryAdvance(Head expected, Head next) throws PsaException {
    return live.writeIfFree(transaction -> set(transaction, expected, next)).orElse(false);
  }

  private boolean set(Transaction transaction, @Nullable Head expected, Head next)
      throws PsaException {
    boolean matches = current(transaction).equals(Optional.ofNullable(expected));
    if (matches) {
      transaction.put(ProtectedLink.HEAD, Encoding.head(next));
    }
    return matches;
  }

  @Override
  public void forget() throws PsaException {
    live.change(transaction -> transaction.remove(ProtectedLink.HEAD));
  }

  @Override
  public boolean isWritable() {
    return live.isWritable();
  }
}
