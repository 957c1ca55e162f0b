#include "switches.h"

#include <hardware/gpio.h>
#include <hardware/structs/io_bank0.h>
#include <string.h>

#include "alarms.h"
#include "counters.h"
#include "pins.h"

#define EDGES (GPIO_IRQ_EDGE_RISE | GPIO_IRQ_EDGE_FALL)

/* Each is a set of pins. */
static struct {
    uint32_t stop;
    uint32_t limits;
    uint32_t homes;
    uint32_t active_low;
    uint8_t sensor[NUM_BANK0_GPIOS];
} wired;

static volatile bool started;
static volatile bool deaf;

static uint32_t active(void) {
    return gpio_get_all() ^ wired.active_low;
}

static uint32_t edge_into_active(uint pin) {
    return (wired.active_low >> pin & 1) != 0 ? GPIO_IRQ_EDGE_FALL : GPIO_IRQ_EDGE_RISE;
}

/* A home must still be active, so a spike that is over in a microsecond does not count. */
static void on_edge(void) {
    uint32_t homes = wired.homes & active();
    for (uint pin = 0; homes >> pin != 0; pin++) {
        if ((homes >> pin & 1) != 0 && gpio_get_irq_event_mask(pin) != 0) {
            counters_meet_home(wired.sensor[pin]);
        }
    }
    for (uint i = 0; i < count_of(io_bank0_hw->intr); i++) {
        io_bank0_hw->intr[i] = io_bank0_hw->proc0_irq_ctrl.ints[i];
    }
    irq_set_enabled(IO_IRQ_BANK0, false);
    deaf = true;
}

void switches_begin(void) {
    irq_set_exclusive_handler(IO_IRQ_BANK0, on_edge);
    irq_set_priority(IO_IRQ_BANK0, LOOP_PRIORITY);
}

void switches_forget(void) {
    started = false;
    irq_set_enabled(IO_IRQ_BANK0, false);
    for (uint i = 0; i < count_of(io_bank0_hw->intr); i++) {
        io_bank0_hw->proc0_irq_ctrl.inte[i] = 0;
    }
    memset(&wired, 0, sizeof wired);
}

bool switches_add(const uint8_t *entry, uint8_t sensor) {
    bool is_stop = entry[0] == EL_PIN_STOP;
    if ((!is_stop && entry[2] > 1) || !pins_claim_input(entry[1])) {
        return false;
    }
    *(is_stop ? &wired.stop : entry[0] == EL_PIN_LIMIT ? &wired.limits : &wired.homes) |= 1u << entry[1];
    /* The emergency stop holds its pin low, so a broken wire stops the loop too. */
    wired.active_low |= (uint32_t)(!is_stop && entry[2] == 0) << entry[1];
    wired.sensor[entry[1]] = sensor;
    return true;
}

void switches_start(void) {
    /* A pull-up's own edge must be over. */
    busy_wait_us_32(20);
    for (uint pin = 0; pin < NUM_BANK0_GPIOS; pin++) {
        if (((wired.stop | wired.limits | wired.homes) >> pin & 1) != 0) {
            gpio_acknowledge_irq(pin, EDGES);
            gpio_set_irq_enabled(pin, edge_into_active(pin), true);
        }
    }
    deaf = true;
    started = true;
}

void switches_listen(void) {
    if (started && deaf) {
        deaf = false;
        irq_set_enabled(IO_IRQ_BANK0, true);
    }
}

void switches_poll(void) {
    uint32_t now = active();
    el_emergency_stop((now & wired.stop) != 0);
    if ((now & wired.limits) != 0 && !el_is_faulted()) {
        el_fault((uint8_t)(EL_LIMIT + __builtin_ctz(now & wired.limits)));
    }
}
