/** A controller as data: its law, timing and signals, and the file that holds them. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.law;

import javax.annotation.ParametersAreNonnullByDefault;
