/** Turns settings into a root key, media and an anchor. No other package names a back end. */
@NullMarked
package io.psa4j.internal.wiring;

import org.jspecify.annotations.NullMarked;
