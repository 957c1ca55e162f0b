/** What a plant is like, before any controller. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.analysis;

import javax.annotation.ParametersAreNonnullByDefault;
