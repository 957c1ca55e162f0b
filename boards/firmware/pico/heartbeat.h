/* Wakes the main loop every millisecond, and ends a hang: the outputs are safe after 32 ms, and the chip resets at 50. */
#ifndef HEARTBEAT_H
#define HEARTBEAT_H

#include <stdbool.h>

/* Tells whether the hardware watchdog caused the last reset. */
bool heartbeat_begin(void);

/* Call it on every pass of the main loop. */
void heartbeat_feed(void);

/* Waits for the next beat, and feeds the watchdog. */
void heartbeat_pause(void);

#endif
