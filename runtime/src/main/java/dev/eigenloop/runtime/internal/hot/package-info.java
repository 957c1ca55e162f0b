/** What all code that runs while the loop is armed is built from. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.hot;

import javax.annotation.ParametersAreNonnullByDefault;
