/** Running a scenario against the real daemon. */
@ParametersAreNonnullByDefault
package dev.eigenloop.hil.internal.run;

import javax.annotation.ParametersAreNonnullByDefault;
