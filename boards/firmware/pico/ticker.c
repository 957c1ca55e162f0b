#include "ticker.h"

#include <hardware/sync.h>

#include "alarms.h"
#include "analog.h"
#include "channels.h"

#define MICROS_PER_SECOND 1000000u

/* An alarm can be at most 2^31 microseconds away. */
#define LONGEST_MICROS (2000 * MICROS_PER_SECOND)

static uint32_t period_micros;
static uint32_t next;

/* Sampling comes first, so that its instant does not depend on the command. */
static void tick(void) {
    channels_latch();
    el_tick();
    next += period_micros;
    alarms_set(TICK_ALARM, next);
    analog_schedule(next);
}

void ticker_begin(void) {
    alarms_attach(TICK_ALARM, tick);
}

bool el_port_set_period(el_period *period) {
    uint64_t wanted = (uint64_t)period->seconds * MICROS_PER_SECOND + (period->nanoseconds + 500ull) / 1000;
    period_micros = (uint32_t)MIN(MAX(wanted, channels_shortest_period()), LONGEST_MICROS);
    bool feasible = period->nanoseconds < 1000 * MICROS_PER_SECOND && period_micros == wanted;
    *period = (el_period){(uint16_t)(period_micros / MICROS_PER_SECOND), period_micros % MICROS_PER_SECOND * 1000};
    return channels_prepare(period_micros) && feasible;
}

void el_port_run_timer(bool running) {
    uint32_t interrupts = save_and_disable_interrupts();
    alarms_cancel(TICK_ALARM);
    analog_stop();
    if (running) {
        next = time_us_32() + period_micros;
        alarms_set(TICK_ALARM, next);
        analog_schedule(next);
    }
    restore_interrupts(interrupts);
}
