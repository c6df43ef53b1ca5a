/** Protected Storage's medium and its link to the live store; backups, which span the two. */
@NullMarked
package io.psa4j.internal.ps;

import org.jspecify.annotations.NullMarked;
