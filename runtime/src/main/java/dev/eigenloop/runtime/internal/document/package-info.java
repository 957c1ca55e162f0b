/** Reading and writing files strictly, with errors that give the file and the line. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.document;

import javax.annotation.ParametersAreNonnullByDefault;
