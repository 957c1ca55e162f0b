/*
 * Step and direction for up to four stepper drivers, from one alarm. A pulse lasts at least 3 us, and the direction is
 * steady for 5 us before it, as a DM542 needs; an A4988 or a DRV8825 needs less. Each is known by its step pin.
 */
#ifndef STEPPERS_H
#define STEPPERS_H

#include <stdbool.h>
#include <stdint.h>

void steppers_begin(void);
void steppers_forget(void);
bool steppers_add(uint8_t step, uint8_t direction);
bool steppers_has(uint8_t step);

/* The speed is in 1/256 of a step a second, and is limited to 20,000 steps a second. */
void steppers_run(uint8_t step, int32_t speed);

/* Returns the pulses that have been made, less those made backwards. */
uint32_t steppers_count(uint8_t step);

#endif
