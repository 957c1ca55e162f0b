/** The host's end of the protocol. */
@ParametersAreNonnullByDefault
package dev.eigenloop.bridge.internal.host;

import javax.annotation.ParametersAreNonnullByDefault;
