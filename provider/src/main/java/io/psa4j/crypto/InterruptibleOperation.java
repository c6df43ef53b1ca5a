package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.sliced.Plan;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Public-key work that is done a slice at a time: {@code psa_*_iop_t}.
 *
 * <pre>{@code
 * Optional<byte[]> signature;
 * while ((signature = operation.complete()).isEmpty()) {
 *   doOtherWork();
 * }
 * }</pre>
 *
 * <p>All of it runs on the thread that calls {@link #complete}, which may be another one each time
 * if the operation is handed over safely, as through an executor. Closing it early wipes its state
 * and leaves no key behind.
 */
public class InterruptibleOperation<T> extends Operation {
  /** The budget with which one call does all the work: {@code PSA_IOP_MAX_OPS_UNLIMITED}. */
  public static final int UNLIMITED = Integer.MAX_VALUE;

  private final Plan plan;
  private final Plan.Later<T> result;
  private final Consumer<Boolean> whenEnded;
  private int maxOps;
  private int opCount;
  private boolean succeeded;

  /** The listener hears whether the operation gave its result. */
  InterruptibleOperation(
      @Nullable KeySlot key,
      Plan plan,
      Plan.Later<T> result,
      int maxOps,
      Consumer<Boolean> whenEnded) {
    super(key);
    this.plan = plan;
    this.result = result;
    this.maxOps = maxOps;
    this.whenEnded = whenEnded;
  }

  /**
   * Sets how many ops each later {@link #complete} may do. An op is a few point operations or one
   * inversion. A budget of 0 counts as 1.
   */
  public final void setMaxOps(int maxOps) {
    this.maxOps = checkBudget(maxOps);
  }

  static int checkBudget(int maxOps) {
    if (maxOps < 0) {
      throw new IllegalArgumentException(
          "A budget cannot be negative. Use UNLIMITED for no limit.");
    }
    return maxOps;
  }

  /** Returns how many ops have been done: {@code psa_*_iop_get_num_ops}. No secret affects it. */
  public final int opCount() {
    return opCount;
  }

  /**
   * Does the next slice: {@code psa_*_iop_complete}.
   *
   * @return the result, which ends the operation; or nothing, for {@code PSA_OPERATION_INCOMPLETE}
   */
  public final Optional<T> complete() throws PsaException {
    Optional<T> outcome =
        step(
            () -> {
              for (int left = Math.max(1, maxOps); left > 0 && !plan.isDone(); left--) {
                opCount++;
                plan.step();
              }
              return plan.isDone() ? Optional.of(result.get()) : Optional.empty();
            });
    if (outcome.isPresent()) {
      succeeded = true;
      close();
    }
    return outcome;
  }

  /** Does all that is left, whatever the budget, and returns the result. */
  public final T finish() throws PsaException {
    maxOps = UNLIMITED;
    return complete().orElseThrow();
  }

  @Override
  final void wipe() {
    plan.wipe();
    whenEnded.accept(succeeded);
  }
}
