/*
 * Quadrature encoders. The pin-change interrupt keeps a byte of each count, and the main loop the rest. The interrupt
 * turns itself off if it leaves the rest no time, so no rate of edges can keep the board from its other work.
 */
#ifndef ENCODERS_H
#define ENCODERS_H

#include "chip.h"

void encoders_forget(void);

/* Tells whether the pins can count, and there is room for one more. */
bool encoders_add(const digital_pin *a, const digital_pin *b, uint8_t sensor);

bool encoders_has(uint8_t sensor);

/* Returns a sensor's count now. Not for interrupts. */
uint32_t encoders_count(uint8_t sensor);

/* Returns a bit for each sensor that may have lost counts since the last call. */
uint8_t encoders_take_losses(void);

void encoders_run(bool running);

/* Notes the counts of this instant. For the tick. */
void encoders_latch(void);

/* Call it on every pass of the main loop. It puts what a tick has latched into readings, and reports lost counts. */
void encoders_poll(volatile uint32_t *readings);

/* Tells whether the last tick's counts have yet to reach the readings. */
bool encoders_pending(void);

#endif
