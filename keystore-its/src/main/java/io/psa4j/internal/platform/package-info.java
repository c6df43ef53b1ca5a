/** The built-in root keys, media and anchors, and the one seam for file access beneath them. */
@NullMarked
package io.psa4j.internal.platform;

import org.jspecify.annotations.NullMarked;
