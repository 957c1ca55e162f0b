/** Plants, requests and results, as immutable values. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.model;

import javax.annotation.ParametersAreNonnullByDefault;
