/** The JSON form of signals, which plant files and controller files share. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.signal;

import javax.annotation.ParametersAreNonnullByDefault;
