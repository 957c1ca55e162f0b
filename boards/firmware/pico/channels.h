/* The sensors and actuators that the host has put on pins. It also supplies el_port_assign_pins. */
#ifndef CHANNELS_H
#define CHANNELS_H

#include "eigenloop_core.h"

extern el_board description;

void channels_begin(void);

/* In microseconds. */
uint32_t channels_shortest_period(void);

/* Readies the sensors for a new run, and tells whether they can serve this period. */
bool channels_prepare(uint32_t period_micros);

/* Notes the readings of this instant. For the tick. */
void channels_latch(void);

/* Copies the readings of a sample that is whole and new, and tells whether there was one. Call it on every pass. */
bool channels_take_sample(uint32_t *readings);

#endif
