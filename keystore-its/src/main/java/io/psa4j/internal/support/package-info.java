/** Randomness, the JDK's cryptography and encodings, for every other package. */
@NullMarked
package io.psa4j.internal.support;

import org.jspecify.annotations.NullMarked;
