/** The {@code eigenloop-hil} program. Its interface is its command line. */
@ParametersAreNonnullByDefault
package dev.eigenloop.hil.internal.cli;

import javax.annotation.ParametersAreNonnullByDefault;
