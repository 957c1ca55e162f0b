/** What the loop needs of the world outside: samples in and commands out. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.link;

import javax.annotation.ParametersAreNonnullByDefault;
