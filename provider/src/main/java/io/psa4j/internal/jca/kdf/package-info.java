/** The engines that derive keys. */
@NullMarked
package io.psa4j.internal.jca.kdf;

import org.jspecify.annotations.NullMarked;
