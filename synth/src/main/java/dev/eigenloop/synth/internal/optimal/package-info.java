/** Linear-quadratic regulators and their costs. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.optimal;

import javax.annotation.ParametersAreNonnullByDefault;
