/** What the engine asks of a medium beyond the public interface, and the media in memory. */
@NullMarked
package io.psa4j.internal.medium;

import org.jspecify.annotations.NullMarked;
