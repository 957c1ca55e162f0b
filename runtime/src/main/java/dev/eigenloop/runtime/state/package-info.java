/** Where a loop is, what state it is in, and why. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.state;

import javax.annotation.ParametersAreNonnullByDefault;
