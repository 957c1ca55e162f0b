#include "heartbeat.h"

#include <hardware/sync.h>
#include <hardware/watchdog.h>

#include "alarms.h"
#include "eigenloop_core.h"
#include "switches.h"

#define BEAT_MICROS 1000
#define BEATS_TO_SAFETY 32
#define MILLIS_TO_RESET 50

static volatile uint8_t unfed;

static void beat(void) {
    alarms_set(HEARTBEAT_ALARM, time_us_32() + BEAT_MICROS);
    switches_listen();
    if (++unfed == BEATS_TO_SAFETY) {
        el_abandon();
        for (;;) {
            __wfe();
        }
    }
}

bool heartbeat_begin(void) {
    bool hung = watchdog_enable_caused_reboot();
    watchdog_enable(MILLIS_TO_RESET, false);
    alarms_attach(HEARTBEAT_ALARM, beat);
    alarms_set(HEARTBEAT_ALARM, time_us_32() + BEAT_MICROS);
    return hung;
}

void heartbeat_feed(void) {
    unfed = 0;
    watchdog_update();
}

void heartbeat_pause(void) {
    heartbeat_feed();
    while (unfed == 0) {
        __wfe();
    }
}
