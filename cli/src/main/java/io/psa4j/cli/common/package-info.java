/** What every command stands on: the terminal, the settings, passwords and tables. */
@NullMarked
package io.psa4j.cli.common;

import org.jspecify.annotations.NullMarked;
