/** What a key can really do, which the API and the command ask before they set a policy. */
@NullMarked
package io.psa4j.internal.usage;

import org.jspecify.annotations.NullMarked;
