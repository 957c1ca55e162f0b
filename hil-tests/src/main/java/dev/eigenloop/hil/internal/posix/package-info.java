/** The few system calls that Java lacks: pseudo-terminals and signals. */
@ParametersAreNonnullByDefault
package dev.eigenloop.hil.internal.posix;

import javax.annotation.ParametersAreNonnullByDefault;
