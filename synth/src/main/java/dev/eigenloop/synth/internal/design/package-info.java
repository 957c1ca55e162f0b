/** From a request to a verified controller. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.design;

import javax.annotation.ParametersAreNonnullByDefault;
