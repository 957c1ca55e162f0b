/** Smaller models of a plant. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.reduction;

import javax.annotation.ParametersAreNonnullByDefault;
