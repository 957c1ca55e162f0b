/** Pages that need nothing but a browser. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.report;

import javax.annotation.ParametersAreNonnullByDefault;
