/** The board's end of the protocol in Java, for virtual rigs and for warming up. */
@ParametersAreNonnullByDefault
package dev.eigenloop.bridge.internal.board;

import javax.annotation.ParametersAreNonnullByDefault;
