/**
 * What the JCA engines share: the way to the PSA API, the intake of keys, and the wording of
 * failures.
 */
@NullMarked
package io.psa4j.internal.jca.common;

import org.jspecify.annotations.NullMarked;
