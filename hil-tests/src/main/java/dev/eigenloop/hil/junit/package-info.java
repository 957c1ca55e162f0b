/** Hardware-in-the-loop tests in JUnit 5. */
@ParametersAreNonnullByDefault
package dev.eigenloop.hil.junit;

import javax.annotation.ParametersAreNonnullByDefault;
