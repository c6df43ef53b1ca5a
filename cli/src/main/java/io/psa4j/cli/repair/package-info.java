/** The commands that put another version of a store in its place, or overrule its anchor. */
@NullMarked
package io.psa4j.cli.repair;

import org.jspecify.annotations.NullMarked;
