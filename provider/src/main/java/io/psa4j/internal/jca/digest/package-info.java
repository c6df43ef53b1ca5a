/** {@code MessageDigest}. */
@NullMarked
package io.psa4j.internal.jca.digest;

import org.jspecify.annotations.NullMarked;
