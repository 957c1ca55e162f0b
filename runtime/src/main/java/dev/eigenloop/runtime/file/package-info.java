/** The controller file. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.file;

import javax.annotation.ParametersAreNonnullByDefault;
