/** The JSON forms of plants, requests and results. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.json;

import javax.annotation.ParametersAreNonnullByDefault;
