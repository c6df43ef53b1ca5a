/** What every part of psa4j shares: status codes, the one checked exception, and settings. */
@NullMarked
package io.psa4j;

import org.jspecify.annotations.NullMarked;
