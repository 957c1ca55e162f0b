/** Numbers and names as people read them, whatever the locale. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.text;

import javax.annotation.ParametersAreNonnullByDefault;
