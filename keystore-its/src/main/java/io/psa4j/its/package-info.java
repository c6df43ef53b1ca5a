/** The live store and its Internal Trusted Storage API. Start at {@link io.psa4j.its.PsaStore}. */
@NullMarked
package io.psa4j.its;

import org.jspecify.annotations.NullMarked;
