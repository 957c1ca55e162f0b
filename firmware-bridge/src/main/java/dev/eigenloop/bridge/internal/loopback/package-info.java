/** Both ends of the protocol joined in memory. */
@ParametersAreNonnullByDefault
package dev.eigenloop.bridge.internal.loopback;

import javax.annotation.ParametersAreNonnullByDefault;
