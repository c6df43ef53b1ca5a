/** Runs a directory of public conformance data against the PSA APIs. */
@NullMarked
package io.psa4j.conformance.vectors;

import org.jspecify.annotations.NullMarked;
