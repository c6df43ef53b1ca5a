/** The commands for devices: attestation, and Matter passcodes. */
@NullMarked
package io.psa4j.cli.device;

import org.jspecify.annotations.NullMarked;
