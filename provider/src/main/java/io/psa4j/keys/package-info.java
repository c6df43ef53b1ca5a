/** Keys and the immutable values that describe them, in the encodings of the PSA Crypto API. */
@NullMarked
package io.psa4j.keys;

import org.jspecify.annotations.NullMarked;
