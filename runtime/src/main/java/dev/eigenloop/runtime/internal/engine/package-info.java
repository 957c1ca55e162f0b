/** The one implementation of the law, which the daemon, simulation and replay share. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.engine;

import javax.annotation.ParametersAreNonnullByDefault;
