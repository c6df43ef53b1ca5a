/** Benchmarks. Each compares within one run, and none is part of the tests. */
@NullMarked
package io.psa4j.conformance.bench;

import org.jspecify.annotations.NullMarked;
