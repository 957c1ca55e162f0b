#include "pins.h"

#include <string.h>

static uint8_t taken[(PIN_COUNT + 7) / 8];

bool pins_claim(uint8_t number) {
    uint8_t bit = (uint8_t)(1 << number % 8);
    if (number >= PIN_COUNT || (taken[number / 8] & bit) != 0) {
        return false;
    }
    taken[number / 8] |= bit;
    return true;
}

bool pins_claim_digital(uint8_t number, digital_pin *pin) {
    return pins_claim(number) && chip_digital(number, pin);
}

bool pins_claim_input(uint8_t number, digital_pin *pin) {
    if (!pins_claim_digital(number, pin)) {
        return false;
    }
    pin->port[DRIVES] |= pin->mask;
    return true;
}

void pins_release(void) {
    digital_pin pin;
    for (uint8_t number = 2; chip_digital(number, &pin); number++) {
        pin.port[DIRECTIONS] &= (uint8_t)~pin.mask;
        pin.port[DRIVES] &= (uint8_t)~pin.mask;
    }
    memset(taken, 0, sizeof taken);
}
