/** The real firmware image, under simavr, as a rig's board. */
@ParametersAreNonnullByDefault
package dev.eigenloop.hil.internal.emulator;

import javax.annotation.ParametersAreNonnullByDefault;
