package io.psa4j.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import org.assertj.core.api.AbstractStringAssert;
import org.junit.jupiter.api.function.Executable;

/** Assertions that a call is refused. Each goes on with the message. */
public final class Refusals {
  private Refusals() {}

  public static AbstractStringAssert<?> assertRefused(Status status, Executable call) {
    PsaException refusal = assertThrows(PsaException.class, call);
    assertThat(refusal.status()).as(refusal.getMessage()).isEqualTo(status);
    return assertThat(refusal.getMessage());
  }

  public static AbstractStringAssert<?> assertRefused(StoreFault fault, Executable call) {
    PsaException refusal = assertThrows(PsaException.class, call);
    assertThat(refusal.fault()).as(refusal.getMessage()).contains(fault);
    return assertThat(refusal.getMessage()).containsIgnoringCase(wordsFor(fault));
  }

  /** Also asserts that the refusal changes no file. */
  public static AbstractStringAssert<?> assertRefused(
      Machine machine, StoreFault fault, Executable call) {
    var before = machine.disk().dump();
    AbstractStringAssert<?> message = assertRefused(fault, call);
    assertThat(machine.disk().dump()).isEqualTo(before);
    return message;
  }

  public static String wordsFor(StoreFault fault) {
    return switch (fault) {
      case WRONG_PASSWORD -> "wrong password";
      case DAMAGED -> "is damaged";
      case TRUNCATED -> "truncated";
      case ROLLED_BACK -> "rolled back";
      case VANISHED -> "vanished";
      case NOT_ANCHORED -> "psa adopt";
      case SUPERSEDED -> "by someone else";
      case NEWER_FORMAT -> "newer format";
      case OTHER_KIND -> "not a psa4j";
    };
  }
}
