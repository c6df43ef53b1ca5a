package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Derivation;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.LocalKey;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A derivation whose inputs are in this process. */
final class LocalDerivation extends Operation implements Derivation<DerivationInput> {
  private static final long MAX_COST = 0xffffffffL;

  private final KeyMaker keys;
  private final KeyAgreements agreements;
  private final Algorithm algorithm;
  private final DerivationRules rules;
  private final Map<DerivationInput, KeyData> inputs = new EnumMap<>(DerivationInput.class);

  private long cost;
  private long capacity;
  private boolean tookKey;
  private boolean secretIsKey;
  private boolean mayOutput = true;
  private DerivationStreams.@Nullable Blocks blocks;
  private int blockNumber;
  private ByteBuffer block = ByteBuffer.allocate(0);

  LocalDerivation(
      KeyMaker keys, KeyAgreements agreements, Algorithm algorithm, DerivationRules rules) {
    super(null);
    this.keys = keys;
    this.agreements = agreements;
    this.algorithm = algorithm;
    this.rules = rules;
    this.capacity = rules.capacity();
  }

  @Override
  public long capacity() throws PsaException {
    return step(() -> capacity);
  }

  @Override
  public void setCapacity(long bytes) throws PsaException {
    if (bytes > capacity() || bytes < 0) {
      throw Checks.invalid("The capacity can only be lowered, from " + capacity + " bytes.");
    }
    require(
        blocks == null || !rules.bindsCapacity(),
        "its output depends on the capacity, and has begun");
    capacity = bytes;
  }

  @Override
  public void input(DerivationInput step, byte[] value) throws PsaException {
    run(() -> accept(step, new KeyData(KeyAttributes.empty(), value.clone()), false));
  }

  @Override
  public void input(DerivationInput step, long value) throws PsaException {
    run(
        () -> {
          accept(step, new KeyData(KeyAttributes.empty(), new byte[0]), true);
          if (value < 1 || value > MAX_COST) {
            throw new PsaException(
                value < 1 ? Status.INVALID_ARGUMENT : Status.NOT_SUPPORTED,
                "A cost must be from 1 to " + MAX_COST + ".");
          }
          cost = value;
        });
  }

  @Override
  public void input(DerivationInput step, PsaKey key) throws PsaException {
    run(
        () -> {
          LocalKey slot = (LocalKey) KeySlot.of(key);
          Set<KeyUsage> usage = slot.attributes().usage();
          boolean compareOnly =
              !usage.contains(KeyUsage.DERIVE) && usage.contains(KeyUsage.VERIFY_DERIVATION);
          KeyUsage needed = compareOnly ? KeyUsage.VERIFY_DERIVATION : KeyUsage.DERIVE;
          accept(
              step,
              slot.forDerivation(
                  needed, algorithm, (k, a) -> Checks.fits(rules.takesKey(step, k), k, a)),
              false);
          dependOn(slot);
          tookKey = true;
          mayOutput &= !compareOnly;
          secretIsKey |= step == DerivationInput.SECRET || step == DerivationInput.PASSWORD;
        });
  }

  @Override
  public void inputAgreement(DerivationInput step, PsaKey key, byte[] peer) throws PsaException {
    run(
        () -> {
          KeySlot slot = KeySlot.of(key);
          if (!algorithm.is(Algorithm.Category.KEY_AGREEMENT)
              || !rules.takesKey(step, KeyAttributes.of(KeyType.DERIVE))) {
            throw Checks.invalid(algorithm + " takes no key agreement as its " + step + ".");
          }
          accept(
              step,
              new KeyData(KeyAttributes.empty(), agreements.secret(slot, algorithm, peer)),
              false);
          dependOn(slot);
          tookKey = true;
          secretIsKey |= step != DerivationInput.OTHER_SECRET;
        });
  }

  private void accept(DerivationInput step, KeyData value, boolean integer) throws PsaException {
    try {
      require(blocks == null, "its output has begun");
      if (!rules.order().contains(step) || integer != (step == DerivationInput.COST)) {
        throw Checks.invalid(
            rules.algorithm()
                + " takes no "
                + step
                + " of this kind. Its inputs are "
                + rules.order()
                + ".");
      }
      require(
          rules.mayFollow(step, inputs.keySet()),
          "its inputs come once each, in the order " + rules.order());
      rules.checkValue(step, value);
    } catch (PsaException e) {
      value.close();
      throw e;
    }
    inputs.merge(
        step,
        value,
        (before, more) ->
            new KeyData(before.attributes(), Buffer.join(before.bytes(), more.bytes())));
  }

  @Override
  public byte[] outputBytes(int length) throws PsaException {
    run(() -> permit(mayOutput, "an input key permits only VERIFY_DERIVATION"));
    return next(length);
  }

  @Override
  public PsaKey outputKey(KeyAttributes attributes) throws PsaException {
    run(
        () -> {
          keys.checkDerivable(attributes);
          permit(
              mayOutput && secretIsKey,
              "its secret must be a key that permits DERIVE, or an agreement");
          Algorithm policy = attributes.algorithm();
          if (attributes.type().equals(KeyType.PASSWORD_HASH)
              && !policy.equals(algorithm)
              && !policy.equals(Algorithm.NONE)) {
            throw Checks.invalid(
                "A password hash can permit only the algorithm that made it, " + algorithm + ".");
          }
        });
    try {
      return keys.derive(attributes, this::next);
    } catch (PsaException e) {
      if (e.status() != Status.INSUFFICIENT_DATA) {
        close();
      }
      throw e;
    }
  }

  @Override
  public void verifyBytes(byte[] expected) throws PsaException {
    byte[] derived = next(expected.length);
    run(() -> Checks.matches(derived, expected, "derived value"));
  }

  @Override
  public void verifyKey(PsaKey expected) throws PsaException {
    KeySlot.Fit isHash = (k, a) -> Checks.fits(k.type().equals(KeyType.PASSWORD_HASH), k, a);
    try (KeyData hash =
        step(
            () ->
                ((LocalKey) KeySlot.of(expected))
                    .forDerivation(KeyUsage.VERIFY_DERIVATION, algorithm, isHash))) {
      verifyBytes(hash.bytes());
    }
  }

  /** Gives another derivation what this one has been given, and ends this one. */
  void handOver(Derivation<? super DerivationInput> other) throws PsaException {
    run(
        () -> {
          require(blocks == null, "its output has begun");
          if (tookKey) {
            throw DerivationOperation.keysApart();
          }
          if (capacity != rules.capacity()) {
            other.setCapacity(capacity);
          }
          for (DerivationInput step : rules.order()) {
            KeyData value = inputs.get(step);
            if (value != null && step == DerivationInput.COST) {
              other.input(step, cost);
            } else if (value != null) {
              other.input(step, value.bytes());
            }
          }
        });
    close();
  }

  private static void permit(boolean permitted, String otherwise) throws PsaException {
    if (!permitted) {
      throw new PsaException(
          Status.NOT_PERMITTED, "The derivation cannot give this output: " + otherwise + ".");
    }
  }

  private byte[] next(int length) throws PsaException {
    run(
        () -> {
          Checks.notNegative(length);
          require(rules.isComplete(inputs.keySet()), "it lacks one of its inputs " + rules.order());
        });
    if (length > capacity) {
      long left = capacity;
      capacity = 0;
      throw new PsaException(
          Status.INSUFFICIENT_DATA,
          "The derivation had " + left + " bytes left, not " + length + ".");
    }
    return step(() -> read(length));
  }

  private byte[] read(int length) throws GeneralSecurityException {
    if (rules.scheme() == Scheme.TLS12_ECJPAKE_TO_PMS && length != rules.blockLength()) {
      throw Checks.invalid("The 32 bytes of " + rules.algorithm() + " must be read at once.");
    }
    if (blocks == null) {
      blocks = new DerivationStreams(keys.drivers(), rules, inputs).start(cost, capacity);
    }
    capacity -= length;
    byte[] output = new byte[length];
    for (int done = 0; done < length; ) {
      if (!block.hasRemaining()) {
        wipeBlock();
        block = ByteBuffer.wrap(blocks.next(++blockNumber));
      }
      int count = Math.min(block.remaining(), length - done);
      block.get(output, done, count);
      done += count;
    }
    return output;
  }

  private void wipeBlock() {
    block.clear().put(new byte[block.capacity()]);
  }

  @Override
  void wipe() {
    inputs.values().forEach(KeyData::close);
    wipeBlock();
    blocks = null;
  }
}
