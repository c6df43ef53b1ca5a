/** PSA Protected Storage, and backups of a whole store. */
@NullMarked
package io.psa4j.ps;

import org.jspecify.annotations.NullMarked;
