#include "channels.h"

#include <string.h>

#include "analog.h"
#include "counters.h"
#include "drives.h"
#include "eigenloop_frame.h"
#include "encoders.h"
#include "heartbeat.h"
#include "i2c.h"
#include "i2c_sensors.h"
#include "pins.h"
#include "steppers.h"
#include "switches.h"

/* What the board needs in a period besides the bus. */
#define WORK_MICROS 200
#define MICROS_PER_BUS_BYTE 25

el_board description = {"pico", EL_ASSIGNS_PINS | EL_GUARDED | EL_MORE_PINS, 0, 0, {0}, {0}};

static volatile uint32_t latest[EL_CHANNELS];
static volatile bool ticked;
static bool gathering;

static bool add(const uint8_t *entry) {
    switch (entry[0]) {
        case EL_PIN_ANALOG:
            if (description.sensors == EL_CHANNELS || !analog_add(entry[1], description.sensors)) {
                return false;
            }
            description.sensor_format[description.sensors++] = EL_INT16;
            return true;
        case EL_PIN_ENCODER:
        case EL_PIN_STEP_COUNT:
        case EL_PIN_HOME:
            return counters_add(entry, &description);
        case EL_PIN_PWM:
        case EL_PIN_PAIR:
        case EL_PIN_PAIR_IDLE_HIGH:
        case EL_PIN_SERVO:
        case EL_PIN_STEPPER:
        case EL_PIN_FORWARD:
        case EL_PIN_FREQUENCY:
        case EL_PIN_ENABLE:
            return drives_add(entry, &description);
        case EL_PIN_STOP:
        case EL_PIN_LIMIT:
            return switches_add(entry, 0);
        case EL_PIN_I2C:
            return i2c_add(entry[1], entry[2]);
        case EL_PIN_MPU6050:
        case EL_PIN_MPU6050_SETUP:
        case EL_PIN_AS5600:
            return i2c_is_there() && i2c_sensors_add(entry, &description);
        default:
            return false;
    }
}

static void release_all(void) {
    switches_forget();
    pins_release();
    drives_forget();
    counters_forget();
    analog_forget();
    i2c_sensors_forget();
    i2c_forget();
    description.sensors = 0;
    description.actuators = 0;
}

void channels_begin(void) {
    analog_begin();
    encoders_begin();
    steppers_begin();
    switches_begin();
    el_set_enable(drives_enable);
}

uint8_t el_port_assign_pins(const uint8_t *entries, uint8_t count) {
    static uint8_t last[EL_MAX_PAYLOAD];
    static uint8_t last_count;
    /* A host that comes back with the same pins must not make the outputs float for a moment. */
    if (count == 0 || count != last_count || memcmp(entries, last, 3u * count) != 0) {
        last_count = 0;
        release_all();
        for (uint8_t i = 0; i < count; i++) {
            if (!add(&entries[3 * i]) || (i + 1 == count && !(counters_are_whole() && drives_start()))) {
                release_all();
                return i + 1;
            }
        }
        switches_start();
        memcpy(last, entries, 3u * count);
        last_count = count;
    }
    i2c_sensors_wake(heartbeat_pause);
    return 0;
}

uint32_t channels_shortest_period(void) {
    return WORK_MICROS + MICROS_PER_BUS_BYTE * i2c_sensors_bytes();
}

bool channels_prepare(uint32_t period_micros) {
    /* The host has heard of it by now. */
    description.flags &= (uint8_t)~EL_RESET_BY_WATCHDOG;
    ticked = gathering = false;
    analog_prepare(period_micros);
    counters_restart();
    return i2c_sensors_set_period(period_micros);
}

void channels_latch(void) {
    counters_latch(latest);
    analog_latch(latest);
    ticked = true;
}

bool channels_take_sample(uint32_t *readings) {
    counters_report_skips();
    if (ticked) {
        ticked = false;
        gathering = true;
        i2c_sensors_begin();
    }
    if (!i2c_sensors_poll(latest) || !gathering) {
        return false;
    }
    gathering = false;
    for (uint8_t i = 0; i < description.sensors; i++) {
        readings[i] = latest[i];
    }
    return true;
}
