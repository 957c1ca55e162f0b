/** Pseudo-terminals, which Java lacks. */
@ParametersAreNonnullByDefault
package dev.eigenloop.boards.internal.posix;

import javax.annotation.ParametersAreNonnullByDefault;
