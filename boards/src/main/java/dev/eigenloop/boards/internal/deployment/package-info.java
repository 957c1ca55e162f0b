/** What this module lends to the command line. */
@ParametersAreNonnullByDefault
package dev.eigenloop.boards.internal.deployment;

import javax.annotation.ParametersAreNonnullByDefault;
