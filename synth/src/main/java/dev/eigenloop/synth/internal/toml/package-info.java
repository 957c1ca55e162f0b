/** Reading TOML into the same nodes as JSON. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.toml;

import javax.annotation.ParametersAreNonnullByDefault;
