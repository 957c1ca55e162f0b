/* Quadrature encoders, each counted by a state machine of PIO 0. It looks at its two pins every 7 to 11 clock cycles. */
#ifndef ENCODERS_H
#define ENCODERS_H

#include <stdbool.h>
#include <stdint.h>

void encoders_begin(void);
void encoders_forget(void);

/* The pins must be neighbours. Gives the encoder's number. */
bool encoders_add(uint8_t a, uint8_t b, uint8_t *encoder);

/* Only for interrupts of the loop's priority. */
uint32_t encoders_count(uint8_t encoder);

/* Returns a bit for each encoder whose two pins have changed at once since the last call. */
uint8_t encoders_take_skips(void);

#endif
