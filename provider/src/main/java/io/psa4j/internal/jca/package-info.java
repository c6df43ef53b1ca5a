/**
 * The JCA services: thin adapters over the PSA API, with no cryptography or policy of their own.
 */
@NullMarked
package io.psa4j.internal.jca;

import org.jspecify.annotations.NullMarked;
