package io.psa4j.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Status;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;

/** Interrupts one operation at every step, in every way, and checks what is left. Seeded. */
public final class Trial<M extends Machine> {
  private static final int REOPENINGS = 3;

  public interface Action {
    void run() throws IOException, PsaException;
  }

  public interface Step<M> {
    void run(M machine) throws IOException, PsaException;
  }

  /** Starts a process, and returns the call that is to be interrupted. */
  public interface Operation<M> {
    Action prepare(M machine) throws IOException, PsaException;
  }

  /** Starts a process that describes all that it can read. */
  public interface Observer<M> {
    String observe(M machine) throws IOException, PsaException;
  }

  private final Random random = new Random(20_260_101);
  private final Function<SimulatedDisk, M> machines;
  private final SimulatedDisk start;
  private final Operation<M> operation;
  private final Observer<M> observer;
  private final List<SimulatedDisk> history;
  private final SimulatedDisk end;
  private final String before;
  private final String after;
  private final int steps;

  public Trial(
      Function<SimulatedDisk, M> machines,
      Step<M> setUp,
      Operation<M> operation,
      Observer<M> observer)
      throws IOException, PsaException {
    this.machines = machines;
    this.start = new SimulatedDisk();
    this.operation = operation;
    this.observer = observer;
    setUp.run(machines.apply(start));
    end = start.copy();
    Action action = operation.prepare(machines.apply(end));
    int earlier = end.steps();
    history = end.recordHistory();
    action.run();
    steps = end.steps() - earlier;
    before = observe(start.copy());
    after = observe(end.copy());
    assertThat(history).as("the operation's writes").isNotEmpty();
  }

  public String before() {
    return before;
  }

  public String after() {
    return after;
  }

  /** Cuts the power before each step and after the last, and returns how many states it checked. */
  public int cutPower(int times) throws IOException, PsaException {
    for (int i = 0; i < times; i++) {
      for (int step = 0; step < history.size(); step++) {
        check("a power cut before change " + step, history.get(step), List.of(before, after));
      }
      check("a power cut after the call returned", end, List.of(after));
      SimulatedDisk disk = end.afterPowerCut(random);
      SimulatedDisk reopened = disk.copy();
      observe(reopened);
      assertThat(withoutLocks(reopened))
          .as("a call that returned leaves nothing to finish")
          .isEqualTo(withoutLocks(disk));
    }
    return times * (history.size() + 1);
  }

  private static List<String> withoutLocks(SimulatedDisk disk) {
    return disk.dump().entrySet().stream()
        .filter(file -> !file.getKey().toString().endsWith(".lock"))
        .map(Object::toString)
        .toList();
  }

  /**
   * Kills the process before each step, lets another one work, and cuts the power before each step
   * of that. Returns how many states it checked.
   */
  public int killThenCutPower(Step<M> successor, int times) throws IOException, PsaException {
    int states = 0;
    for (int death = 0; death < history.size(); death++) {
      String found = observe(history.get(death).copy());
      assertThat(found).as("a death before change %s", death).isIn(before, after);
      SimulatedDisk disk = history.get(death).copy();
      List<SimulatedDisk> later = disk.recordHistory();
      successor.run(machines.apply(disk));
      String last = observe(disk.copy());
      for (int i = 0; i < times; i++) {
        for (int step = 0; step < later.size(); step++) {
          check(
              "a death before change " + death + ", then a power cut before change " + step,
              later.get(step),
              List.of(before, after, last));
        }
        List<String> allowed = later.isEmpty() ? List.of(before, after) : List.of(last);
        check("a death before change " + death + ", then a power cut", disk, allowed);
        states += later.size() + 1;
      }
    }
    return states;
  }

  /**
   * Fails each step, reads included, then cuts the power: at once, and again after the same process
   * has repeated the call. Returns how many of the calls were refused.
   */
  public int failEachStep(boolean fullDisk) throws IOException, PsaException {
    int refused = 0;
    for (int step = 0; step < steps; step++) {
      SimulatedDisk disk = start.copy();
      Action action = operation.prepare(machines.apply(disk));
      if (fullDisk) {
        disk.fillAfter(step);
      } else {
        disk.failAfter(step);
      }
      boolean succeeded = succeeds(action, fullDisk);
      disk.heal();
      String what = (fullDisk ? "a full disk at step " : "an I/O error at step ") + step;
      List<String> allowed = succeeded ? List.of(after) : List.of(before, after);
      check(what, disk, allowed);
      String found = observe(disk.copy());
      assertThat(found).as(what).isIn(allowed);
      refused += succeeded ? 0 : 1;
      if (!succeeded && found.equals(before)) {
        action.run();
        check(what + " and a second try", disk, List.of(observe(disk.copy())));
      }
    }
    return refused;
  }

  private static boolean succeeds(Action action, boolean fullDisk) {
    try (Warnings failedCompactions = new Warnings()) {
      action.run();
      return true;
    } catch (PsaException e) {
      assertThat(e.status())
          .as(e.getMessage())
          .isEqualTo(fullDisk ? Status.INSUFFICIENT_STORAGE : Status.STORAGE_FAILURE);
      return false;
    } catch (IOException e) {
      assertThat(e).hasMessage(fullDisk ? SimulatedDisk.NO_SPACE : "Input/output error");
      return false;
    }
  }

  private void check(String what, SimulatedDisk running, List<String> allowed) throws IOException {
    List<String> seen = new ArrayList<>();
    SimulatedDisk disk = running;
    for (int i = 0; i < REOPENINGS; i++) {
      disk = disk.afterPowerCut(random);
      seen.add(observe(disk));
    }
    if (!allowed.contains(seen.get(0)) || !seen.stream().allMatch(seen.get(0)::equals)) {
      throw new AssertionError("After " + what + ", reopening gave " + seen + ", not " + allowed);
    }
  }

  private String observe(SimulatedDisk disk) throws IOException {
    try {
      return observer.observe(machines.apply(disk));
    } catch (PsaException e) {
      return "refused: " + e.fault().map(Enum::name).orElse(e.status().name());
    }
  }
}
