/** The rig file: a board, its port, and what is wired to it. */
@ParametersAreNonnullByDefault
package dev.eigenloop.boards.internal.rig;

import javax.annotation.ParametersAreNonnullByDefault;
