/** A simulated plant and board behind a real serial port. */
@ParametersAreNonnullByDefault
package dev.eigenloop.hil.internal.rig;

import javax.annotation.ParametersAreNonnullByDefault;
