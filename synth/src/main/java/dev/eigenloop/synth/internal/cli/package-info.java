/** The {@code eigenloop} program. Its interface is its command line. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.cli;

import javax.annotation.ParametersAreNonnullByDefault;
