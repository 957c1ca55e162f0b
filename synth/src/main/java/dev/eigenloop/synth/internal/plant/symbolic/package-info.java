/** Real expressions in symbols: their derivatives, their values, and linear algebra on them, within bounds of time and memory. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.plant.symbolic;

import javax.annotation.ParametersAreNonnullByDefault;
