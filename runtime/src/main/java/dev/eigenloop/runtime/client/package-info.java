/** Operating a running loop, from any process on its machine. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.client;

import javax.annotation.ParametersAreNonnullByDefault;
