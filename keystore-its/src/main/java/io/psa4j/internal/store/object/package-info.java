/** What the engine stores: named objects, each in a name space. */
@NullMarked
package io.psa4j.internal.store.object;

import org.jspecify.annotations.NullMarked;
