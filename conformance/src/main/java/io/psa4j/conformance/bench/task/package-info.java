/** The work that the speed suite times, and the contenders who do it. */
@NullMarked
package io.psa4j.conformance.bench.task;

import org.jspecify.annotations.NullMarked;
