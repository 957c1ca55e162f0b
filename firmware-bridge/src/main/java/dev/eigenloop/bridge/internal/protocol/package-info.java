/** The bytes on the wire, as docs/protocol.md specifies them. */
@ParametersAreNonnullByDefault
package dev.eigenloop.bridge.internal.protocol;

import javax.annotation.ParametersAreNonnullByDefault;
