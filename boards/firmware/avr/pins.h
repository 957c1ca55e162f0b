/* Which pins are free, and their levels. */
#ifndef PINS_H
#define PINS_H

#include "chip.h"

/* Each takes a pin, unless it is taken or cannot do that. */
bool pins_claim(uint8_t number);
bool pins_claim_digital(uint8_t number, digital_pin *pin);
bool pins_claim_input(uint8_t number, digital_pin *pin);

/* Lets go of every pin, as a reset does. */
void pins_release(void);

static inline bool pins_is_high(const digital_pin *pin) {
    return (pin->port[LEVELS] & pin->mask) != 0;
}

static inline void pins_drive(const digital_pin *pin, bool high) {
    pin->port[DRIVES] = high ? pin->port[DRIVES] | pin->mask : pin->port[DRIVES] & (uint8_t)~pin->mask;
    pin->port[DIRECTIONS] |= pin->mask;
}

#endif
