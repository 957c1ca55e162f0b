#include "switches.h"

#include <string.h>

#include "drives.h"
#include "encoders.h"
#include "home.h"
#include "pins.h"

#define LIMITS 4
#define HOMES 4

typedef struct {
    digital_pin pin;
    bool active_high;
    uint8_t subject; /* a limit's pin, or a home's sensor */
} contact;

static struct {
    digital_pin stop;
    uint8_t limits;
    uint8_t homes;
    contact limit[LIMITS];
    contact home_switch[HOMES];
    bool was_clear[HOMES];
    home home[HOMES];
} wired;

static bool is_active(const contact *c) {
    return pins_is_high(&c->pin) == c->active_high;
}

static bool add_contact(const uint8_t *entry, contact *c, uint8_t subject) {
    c->active_high = entry[2] != 0;
    c->subject = subject;
    return entry[2] <= 1 && pins_claim_input(entry[1], &c->pin);
}

void switches_forget(void) {
    memset(&wired, 0, sizeof wired);
}

bool switches_add(const uint8_t *entry, const el_board *description) {
    uint8_t sensor = (uint8_t)(description->sensors - 1);
    if (entry[0] == EL_PIN_STOP) {
        return pins_claim_input(entry[1], &wired.stop);
    }
    if (entry[0] == EL_PIN_LIMIT) {
        return wired.limits < LIMITS && add_contact(entry, &wired.limit[wired.limits++], entry[1]);
    }
    return wired.homes < HOMES && encoders_has(sensor) && add_contact(entry, &wired.home_switch[wired.homes++], sensor);
}

void switches_restart(void) {
    memset(wired.was_clear, 0, sizeof wired.was_clear);
    memset(wired.home, 0, sizeof wired.home);
}

static void poll_homes(void) {
    uint8_t lost = encoders_take_losses();
    for (uint8_t i = 0; i < wired.homes; i++) {
        const contact *c = &wired.home_switch[i];
        bool active = is_active(c);
        if (lost != 0 && (lost >> c->subject & 1) != 0) {
            wired.home[i].stage = HOME_LOST;
        } else if (active && wired.was_clear[i]) {
            home_meet(&wired.home[i], encoders_count(c->subject));
        }
        wired.was_clear[i] = !active;
    }
}

/* The emergency stop holds its pin low, so a broken wire stops the loop too. */
void switches_poll(void) {
    el_emergency_stop(wired.stop.port != 0 && pins_is_high(&wired.stop));
    for (uint8_t i = 0; i < wired.limits; i++) {
        if (is_active(&wired.limit[i])) {
            el_fault((uint8_t)(EL_LIMIT + wired.limit[i].subject));
        }
    }
    if (wired.homes > 0) {
        poll_homes();
    }
}

void switches_apply_homes(uint32_t *readings) {
    for (uint8_t i = 0; i < wired.homes; i++) {
        uint32_t *count = &readings[wired.home_switch[i].subject];
        *count = home_reading(&wired.home[i], *count, drives_are_driving());
    }
}
