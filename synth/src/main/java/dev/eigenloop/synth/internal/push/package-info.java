/** Checking a controller and swapping it into a running loop. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.push;

import javax.annotation.ParametersAreNonnullByDefault;
