/**
 * An anchor and a root key in a TPM 2.0.
 *
 * <p>The classes follow the TCG's TPM 2.0 Library: Part 1 for sessions, Part 2 for structures and
 * Part 3 for commands, whose names they keep.
 */
@NullMarked
package io.psa4j.internal.backend.tpm;

import org.jspecify.annotations.NullMarked;
