/** The commands that create, describe, check and back up a store. */
@NullMarked
package io.psa4j.cli.store;

import org.jspecify.annotations.NullMarked;
