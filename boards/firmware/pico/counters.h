/* The sensors that count: encoders and steppers' positions, each with an optional home. */
#ifndef COUNTERS_H
#define COUNTERS_H

#include "eigenloop_core.h"

void counters_forget(void);

/* Takes an entry of PINS for an encoder, a step count, or the home of the last sensor. */
bool counters_add(const uint8_t *entry, el_board *description);

/* Tells whether each step count has its stepper. */
bool counters_are_whole(void);

/* Forgets the skips that came while no host was there to hear of them. */
void counters_restart(void);

/* For the tick. */
void counters_latch(volatile uint32_t *readings);

/* For the interrupt of a home switch that has just become active. */
void counters_meet_home(uint8_t sensor);

/* Call it on every pass of the main loop. */
void counters_report_skips(void);

#endif
