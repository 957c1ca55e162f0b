/** What each microcontroller and each computer can do, read from the data beside these classes. */
@ParametersAreNonnullByDefault
package dev.eigenloop.boards.internal.profile;

import javax.annotation.ParametersAreNonnullByDefault;
