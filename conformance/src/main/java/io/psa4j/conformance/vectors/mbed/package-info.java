/** Interprets the PSA test suites of Mbed TLS. */
@NullMarked
package io.psa4j.conformance.vectors.mbed;

import org.jspecify.annotations.NullMarked;
