/** The two ways in which a request fails. Each message names the cause and the next step. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.error;

import javax.annotation.ParametersAreNonnullByDefault;
