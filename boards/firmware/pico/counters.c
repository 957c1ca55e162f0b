#include "counters.h"

#include <string.h>

#include "drives.h"
#include "encoders.h"
#include "home.h"
#include "steppers.h"
#include "switches.h"

typedef struct {
    uint8_t kind;   /* 0 for a sensor that does not count */
    uint8_t source; /* the encoder's number, or the step pin */
    bool has_home;
    home home;
    bool skipped;
} counter;

static counter counters[EL_CHANNELS];

static uint32_t count_of(const counter *c) {
    return c->kind == EL_PIN_ENCODER ? encoders_count(c->source) : steppers_count(c->source);
}

void counters_forget(void) {
    encoders_forget();
    memset(counters, 0, sizeof counters);
}

bool counters_add(const uint8_t *entry, el_board *description) {
    uint8_t sensor = description->sensors;
    if (entry[0] == EL_PIN_HOME) {
        if (sensor == 0 || counters[sensor - 1].kind == 0 || counters[sensor - 1].has_home) {
            return false;
        }
        counters[sensor - 1].has_home = true;
        return switches_add(entry, sensor - 1);
    }
    if (sensor == EL_CHANNELS) {
        return false;
    }
    counters[sensor].source = entry[1];
    if (entry[0] == EL_PIN_ENCODER && !encoders_add(entry[1], entry[2], &counters[sensor].source)) {
        return false;
    }
    counters[sensor].kind = entry[0];
    description->sensor_format[description->sensors++] = EL_INT32;
    return true;
}

bool counters_are_whole(void) {
    for (const counter *c = counters; c < &counters[EL_CHANNELS]; c++) {
        if (c->kind == EL_PIN_STEP_COUNT && !steppers_has(c->source)) {
            return false;
        }
    }
    return true;
}

void counters_restart(void) {
    counters_report_skips();
    for (counter *c = counters; c < &counters[EL_CHANNELS]; c++) {
        c->skipped = false;
    }
}

void counters_latch(volatile uint32_t *readings) {
    for (counter *c = counters; c < &counters[EL_CHANNELS]; c++) {
        if (c->kind != 0) {
            uint32_t count = count_of(c);
            readings[c - counters] = c->has_home ? home_reading(&c->home, count, drives_are_driving()) : count;
        }
    }
}

void counters_meet_home(uint8_t sensor) {
    home_meet(&counters[sensor].home, count_of(&counters[sensor]));
}

void counters_report_skips(void) {
    static bool any;
    uint8_t skips = encoders_take_skips();
    if (skips == 0 && !any) {
        return;
    }
    any = false;
    for (counter *c = counters; c < &counters[EL_CHANNELS]; c++) {
        if (c->kind == EL_PIN_ENCODER && (skips >> c->source & 1) != 0) {
            c->home.stage = HOME_LOST;
            c->skipped = true;
        }
        c->skipped = c->skipped && !el_fault((uint8_t)(EL_SKIPPED + (c - counters)));
        any |= c->skipped;
    }
}
