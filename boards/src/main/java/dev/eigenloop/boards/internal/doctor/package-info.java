/** Finds what keeps a computer from running a loop well. */
@ParametersAreNonnullByDefault
package dev.eigenloop.boards.internal.doctor;

import javax.annotation.ParametersAreNonnullByDefault;
