/** The JCA provider, and the bridge from PSA key handles to JCA keys. */
@NullMarked
package io.psa4j.provider;

import org.jspecify.annotations.NullMarked;
