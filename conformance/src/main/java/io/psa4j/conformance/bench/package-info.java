/**
 * Benchmarks. Each compares within one run, and none is part of the tests. {@code SpeedSuite} runs
 * psa4j beside its peers under JMH: {@code Row} says what is timed, and {@code Targets} what the
 * ratios must reach.
 */
@NullMarked
package io.psa4j.conformance.bench;

import org.jspecify.annotations.NullMarked;
