/*
 * The analog inputs. A reading is the mean of 16 conversions, which DMA collects over the last fifth of the period, or its
 * last 20 ms. So it is half of that old at the tick.
 */
#ifndef ANALOG_H
#define ANALOG_H

#include <stdbool.h>
#include <stdint.h>

void analog_begin(void);
void analog_forget(void);
bool analog_add(uint8_t pin, uint8_t sensor);
void analog_prepare(uint32_t period_micros);

/* Has the conversions end just before the tick at this time. */
void analog_schedule(uint32_t tick);

/* For the tick. */
void analog_latch(volatile uint32_t *readings);

void analog_stop(void);

#endif
