/** The specification's tables of algorithms, in their numeric encoding. */
@NullMarked
package io.psa4j.internal.spec;

import org.jspecify.annotations.NullMarked;
