/** The memory-mapped file through which a loop and its clients talk. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.mapped;

import javax.annotation.ParametersAreNonnullByDefault;
