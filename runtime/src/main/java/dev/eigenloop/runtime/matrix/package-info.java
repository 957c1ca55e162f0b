/** The immutable matrix that plants and laws are made of. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.matrix;

import javax.annotation.ParametersAreNonnullByDefault;
