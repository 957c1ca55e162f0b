/** The live scope's web server. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.scope;

import javax.annotation.ParametersAreNonnullByDefault;
