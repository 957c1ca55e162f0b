/** Asking Linux for prompt scheduling. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.realtime;

import javax.annotation.ParametersAreNonnullByDefault;
