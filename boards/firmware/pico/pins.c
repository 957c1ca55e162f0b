#include "pins.h"

#include <hardware/gpio.h>

/* GP2 to GP22, and GP26 to GP28. */
#define USABLE 0x1c7ffffcu

static uint32_t taken;

bool pins_claim(uint8_t pin) {
    if (pin >= NUM_BANK0_GPIOS || ((USABLE & ~taken) >> pin & 1) == 0) {
        return false;
    }
    taken |= 1u << pin;
    gpio_init(pin);
    return true;
}

bool pins_claim_input(uint8_t pin) {
    if (!pins_claim(pin)) {
        return false;
    }
    gpio_pull_up(pin);
    return true;
}

void pins_drive(uint8_t pin, bool high) {
    gpio_put(pin, high);
    gpio_set_dir(pin, GPIO_OUT);
}

void pins_release(void) {
    for (uint pin = 0; pin < NUM_BANK0_GPIOS; pin++) {
        if ((taken >> pin & 1) != 0) {
            gpio_deinit(pin);
            gpio_pull_down(pin);
        }
    }
    taken = 0;
}
