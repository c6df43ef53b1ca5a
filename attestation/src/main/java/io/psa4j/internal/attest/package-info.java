/** Reads tokens, keys and JSON in the forms in which people have them. */
@NullMarked
package io.psa4j.internal.attest;

import org.jspecify.annotations.NullMarked;
