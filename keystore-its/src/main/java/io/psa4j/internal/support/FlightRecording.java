package io.psa4j.internal.support;

import jdk.jfr.FlightRecorder;

/** Guards Flight Recorder's events, since merely loading an event's class starts up much of it. */
public final class FlightRecording {
  private static final boolean PRESENT = isPresent();

  private FlightRecording() {}

  private static boolean isPresent() {
    return ModuleLayer.boot().findModule("jdk.jfr").isPresent();
  }

  /** Returns whether anyone has turned to Flight Recorder in this JVM. */
  public static boolean isOn() {
    return PRESENT && FlightRecorder.isInitialized();
  }
}
