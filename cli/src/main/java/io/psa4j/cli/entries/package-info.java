/** The commands that list, add, narrow, bring back and destroy entries. */
@NullMarked
package io.psa4j.cli.entries;

import org.jspecify.annotations.NullMarked;
