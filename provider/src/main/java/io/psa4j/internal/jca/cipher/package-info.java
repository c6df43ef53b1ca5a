/** {@code Cipher}, with a session for each family of transformations. */
@NullMarked
package io.psa4j.internal.jca.cipher;

import org.jspecify.annotations.NullMarked;
