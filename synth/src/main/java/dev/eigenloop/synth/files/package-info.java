/** Plant files and design files. */
@ParametersAreNonnullByDefault
package dev.eigenloop.synth.files;

import javax.annotation.ParametersAreNonnullByDefault;
