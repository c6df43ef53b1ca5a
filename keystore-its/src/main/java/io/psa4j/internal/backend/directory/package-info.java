/** A medium and an anchor in files. */
@NullMarked
package io.psa4j.internal.backend.directory;

import org.jspecify.annotations.NullMarked;
