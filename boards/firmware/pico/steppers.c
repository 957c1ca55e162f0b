#include "steppers.h"

#include <hardware/gpio.h>
#include <hardware/sync.h>

#include "alarms.h"
#include "pins.h"

#define STEPPERS 4
#define TOP_SPEED (20000 * 256)

/* A step, in units of speed times microseconds. */
#define STEP 256000000

#define PULSE_CYCLES (3 * 125)
#define SETUP_MICROS 7

/* Steps that are late catch up no faster than this, which bounds the processor's load. */
#define CLOSEST_MICROS 30

/* No wait is longer, so that no product of speed and time is lost to the timer's wrap. */
#define LONGEST_WAIT_MICROS 1000000

typedef struct {
    uint8_t step;
    uint8_t direction;
    bool backwards;
    int32_t speed;      /* not negative */
    int32_t ahead;      /* how far the commanded position leads the pulses, in the direction of travel */
    uint32_t at;        /* when that was so */
    uint32_t due;
    volatile uint32_t count;
} stepper;

static stepper steppers[STEPPERS];
static uint8_t in_use;

static stepper *find(uint8_t step) {
    for (uint i = 0; i < in_use; i++) {
        if (steppers[i].step == step) {
            return &steppers[i];
        }
    }
    return NULL;
}

static void integrate(stepper *s, uint32_t now) {
    uint64_t moved = (uint64_t)(uint32_t)s->speed * (now - s->at);
    s->ahead = MIN(s->ahead + (int32_t)MIN(moved, 4u * STEP), 3 * STEP);
    s->at = now;
}

/* A pulse is due when the commanded position is half a step ahead. */
static void plan(stepper *s, uint32_t soonest) {
    if (s->speed > 0) {
        uint32_t left = (uint32_t)MAX(0, STEP / 2 - s->ahead);
        uint32_t wait = (left + (uint32_t)s->speed - 1) / (uint32_t)s->speed;
        s->due = s->at + MAX(soonest, MIN(wait, LONGEST_WAIT_MICROS));
    }
}

static void set_alarm(void) {
    const stepper *first = NULL;
    for (const stepper *s = steppers; s < &steppers[in_use]; s++) {
        first = s->speed > 0 && (first == NULL || (int32_t)(s->due - first->due) < 0) ? s : first;
    }
    if (first == NULL) {
        alarms_cancel(STEP_ALARM);
    } else {
        alarms_set(STEP_ALARM, first->due);
    }
}

static void pulse(void) {
    uint32_t now = time_us_32();
    uint32_t pins = 0;
    for (stepper *s = steppers; s < &steppers[in_use]; s++) {
        if (s->speed > 0 && (int32_t)(now - s->due) >= 0) {
            integrate(s, now);
            if (s->ahead >= STEP / 2) {
                s->ahead -= STEP;
                s->count += s->backwards ? UINT32_MAX : 1;
                pins |= 1u << s->step;
            }
            plan(s, CLOSEST_MICROS);
        }
    }
    gpio_set_mask(pins);
    busy_wait_at_least_cycles(PULSE_CYCLES);
    gpio_clr_mask(pins);
    set_alarm();
}

void steppers_begin(void) {
    alarms_attach(STEP_ALARM, pulse);
}

void steppers_forget(void) {
    in_use = 0;
    alarms_cancel(STEP_ALARM);
}

bool steppers_add(uint8_t step, uint8_t direction) {
    if (in_use == STEPPERS || !pins_claim(step) || !pins_claim(direction)) {
        return false;
    }
    steppers[in_use] = (stepper){.step = step, .direction = direction};
    in_use++;
    return true;
}

bool steppers_has(uint8_t step) {
    return find(step) != NULL;
}

void steppers_run(uint8_t step, int32_t speed) {
    stepper *s = find(step);
    uint32_t interrupts = save_and_disable_interrupts();
    integrate(s, time_us_32());
    if (speed != 0 && (speed < 0) != s->backwards) {
        s->backwards = speed < 0;
        s->ahead = -s->ahead;
    }
    pins_drive(s->step, false);
    pins_drive(s->direction, s->backwards);
    s->speed = speed < 0 ? -MAX(speed, -TOP_SPEED) : MIN(speed, TOP_SPEED);
    plan(s, time_us_32() - s->at + SETUP_MICROS);
    set_alarm();
    restore_interrupts(interrupts);
}

uint32_t steppers_count(uint8_t step) {
    return find(step)->count;
}
