/** A store at one moment, and the changes that become its next commit. */
@NullMarked
package io.psa4j.internal.store.transaction;

import org.jspecify.annotations.NullMarked;
