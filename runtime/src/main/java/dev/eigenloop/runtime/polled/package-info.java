/** Running a loop inside your own program, on sensors and actuators that it polls. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.polled;

import javax.annotation.ParametersAreNonnullByDefault;
