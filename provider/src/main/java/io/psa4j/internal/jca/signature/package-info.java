/** {@code Signature}, at once and in slices. */
@NullMarked
package io.psa4j.internal.jca.signature;

import org.jspecify.annotations.NullMarked;
