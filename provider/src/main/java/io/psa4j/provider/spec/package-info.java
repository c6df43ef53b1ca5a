/** How a JCA caller states a key's policy. */
@NullMarked
package io.psa4j.provider.spec;

import org.jspecify.annotations.NullMarked;
