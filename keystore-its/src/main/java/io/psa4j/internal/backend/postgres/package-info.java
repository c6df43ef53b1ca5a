/** A medium and an anchor in PostgreSQL, over plain JDBC. */
@NullMarked
package io.psa4j.internal.backend.postgres;

import org.jspecify.annotations.NullMarked;
