/** The {@code psa} command: one class for each subcommand. */
@NullMarked
package io.psa4j.cli;

import org.jspecify.annotations.NullMarked;
