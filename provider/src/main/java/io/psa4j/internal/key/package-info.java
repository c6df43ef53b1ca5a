/** Keys under policy, and the one seam for where a key lives. */
@NullMarked
package io.psa4j.internal.key;

import org.jspecify.annotations.NullMarked;
