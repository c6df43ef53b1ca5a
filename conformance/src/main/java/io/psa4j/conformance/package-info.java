/** Holds the product against outsiders. */
@NullMarked
package io.psa4j.conformance;

import org.jspecify.annotations.NullMarked;
