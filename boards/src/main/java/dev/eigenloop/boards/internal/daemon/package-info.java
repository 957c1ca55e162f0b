/** The daemon, {@code eigenloopd}. Its interface is its command line. */
@ParametersAreNonnullByDefault
package dev.eigenloop.boards.internal.daemon;

import javax.annotation.ParametersAreNonnullByDefault;
