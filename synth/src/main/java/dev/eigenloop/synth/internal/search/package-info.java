/** Minimisers that know nothing of control. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.search;

import javax.annotation.ParametersAreNonnullByDefault;
