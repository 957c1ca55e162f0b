/* The emergency stop, limit switches and homes. The main loop looks at them on each pass. */
#ifndef SWITCHES_H
#define SWITCHES_H

#include "eigenloop_core.h"

void switches_forget(void);

/* Takes an entry of PINS. A home is that of the last sensor. */
bool switches_add(const uint8_t *entry, const el_board *description);

/* Forgets where the homes were met, since no edges are counted between two runs. */
void switches_restart(void);

/* Call it after whatever else reports faults. */
void switches_poll(void);

/* Turns the counts of the encoders that have a home into their readings. */
void switches_apply_homes(uint32_t *readings);

#endif
