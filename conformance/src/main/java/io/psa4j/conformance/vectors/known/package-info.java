/** Checks known answers, transcripts and the values of constants. */
@NullMarked
package io.psa4j.conformance.vectors.known;

import org.jspecify.annotations.NullMarked;
