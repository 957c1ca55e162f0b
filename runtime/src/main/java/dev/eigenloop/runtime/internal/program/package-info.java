/** What the three programs have in common: exit codes and error messages. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.program;

import javax.annotation.ParametersAreNonnullByDefault;
