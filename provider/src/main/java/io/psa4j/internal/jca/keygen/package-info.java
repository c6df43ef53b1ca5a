/** The generators and factories of keys. */
@NullMarked
package io.psa4j.internal.jca.keygen;

import org.jspecify.annotations.NullMarked;
