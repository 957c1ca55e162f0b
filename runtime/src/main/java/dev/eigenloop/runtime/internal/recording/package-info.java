/** Recording a loop to CSV, and running the recording through the law again. */
@ParametersAreNonnullByDefault
package dev.eigenloop.runtime.internal.recording;

import javax.annotation.ParametersAreNonnullByDefault;
