/** What a rig file says about the signals, apart from the pins that they are on. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.rig;

import javax.annotation.ParametersAreNonnullByDefault;
