/** Elliptic-curve arithmetic in small steps, which the caller's thread runs a few at a time. */
@NullMarked
package io.psa4j.internal.sliced;

import org.jspecify.annotations.NullMarked;
