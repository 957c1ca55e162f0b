/** Plants from the files of other programs, and controllers for them. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.internal.formats;

import javax.annotation.ParametersAreNonnullByDefault;
