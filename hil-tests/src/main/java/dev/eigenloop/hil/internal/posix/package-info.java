/** The signals that Java cannot send. */
@ParametersAreNonnullByDefault
package dev.eigenloop.hil.internal.posix;

import javax.annotation.ParametersAreNonnullByDefault;
