package io.psa4j.internal.settings;

/** The machine on which some settings apply, where that is not the one that runs the JVM. */
public interface HostBinding {}
