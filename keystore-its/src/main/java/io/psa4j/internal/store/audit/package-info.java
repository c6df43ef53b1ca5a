/** The live store's audit log. */
@NullMarked
package io.psa4j.internal.store.audit;

import org.jspecify.annotations.NullMarked;
