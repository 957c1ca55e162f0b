/** The files in the run folder, besides the mapped one. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.rundir;

import javax.annotation.ParametersAreNonnullByDefault;
