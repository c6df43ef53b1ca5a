/** The three seams on which a store stands: its root key, its medium and its anchor. */
@NullMarked
package io.psa4j.spi;

import org.jspecify.annotations.NullMarked;
