/** Output feedback. A compensator is a static gain on a larger plant, and stations are a mask on that gain. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.output;

import javax.annotation.ParametersAreNonnullByDefault;
