/** A scenario as data, and its file. */
@ParametersAreNonnullByDefault
package dev.eigenloop.hil.internal.scenario;

import javax.annotation.ParametersAreNonnullByDefault;
