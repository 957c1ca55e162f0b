/** The entry point for designing and checking controllers from Java. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth;

import javax.annotation.ParametersAreNonnullByDefault;
