/* Which pins are free. They have the chip's numbers, as in GP2. */
#ifndef PINS_H
#define PINS_H

#include <stdbool.h>
#include <stdint.h>

/* Takes a pin, unless it is taken, is the UART's, or is not on the header. */
bool pins_claim(uint8_t pin);

/* Takes a pin as an input with its pull-up. */
bool pins_claim_input(uint8_t pin);

/* Makes a pin an output, with no pulse at the other level. */
void pins_drive(uint8_t pin, bool high);

/* Leaves every pin as a reset does: an input with its pull-down. */
void pins_release(void);

#endif
