/** The one seam for file access, and the sequences of writes that survive a crash. */
@NullMarked
package io.psa4j.internal.disk;

import org.jspecify.annotations.NullMarked;
