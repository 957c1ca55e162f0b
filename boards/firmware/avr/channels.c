#include "channels.h"

#include <avr/interrupt.h>
#include <avr/wdt.h>
#include <string.h>
#include <util/delay.h>

#include "drives.h"
#include "eigenloop_frame.h"
#include "encoders.h"
#include "i2c_sensors.h"
#include "pins.h"
#include "switches.h"
#include "twi.h"

#define CLOCKS_PER_CONVERSION 14
#define CYCLES_PER_BUS_BYTE 560

el_board description = {BOARD_NAME, EL_ASSIGNS_PINS | EL_GUARDED | EL_MORE_PINS, 0, 0, {0}, {0}};

static struct {
    uint8_t analogs;
    uint8_t analog_input[EL_CHANNELS];
    uint8_t analog_sensor[EL_CHANNELS];
    bool has_bus;
} wired;

static volatile uint32_t latest[EL_CHANNELS];
static volatile uint8_t converting;
static volatile bool sample_ready;
static volatile bool bus_is_due;

static bool add_analog(uint8_t number) {
    if (description.sensors == EL_CHANNELS || number < FIRST_ANALOG_PIN || !pins_claim(number)) {
        return false;
    }
    wired.analog_input[wired.analogs] = (uint8_t)(number - FIRST_ANALOG_PIN);
    wired.analog_sensor[wired.analogs++] = description.sensors;
    description.sensor_format[description.sensors++] = EL_INT16;
    return true;
}

static bool add_encoder(uint8_t first, uint8_t second) {
    digital_pin a;
    digital_pin b;
    if (description.sensors == EL_CHANNELS || !pins_claim_input(first, &a) || !pins_claim_input(second, &b) ||
        !encoders_add(&a, &b, description.sensors)) {
        return false;
    }
    description.sensor_format[description.sensors++] = EL_INT32;
    return true;
}

static bool add(const uint8_t *entry) {
    switch (entry[0]) {
        case EL_PIN_ANALOG:
            return add_analog(entry[1]);
        case EL_PIN_ENCODER:
            return add_encoder(entry[1], entry[2]);
        case EL_PIN_PWM:
        case EL_PIN_PAIR:
        case EL_PIN_PAIR_IDLE_HIGH:
        case EL_PIN_SERVO:
        case EL_PIN_FORWARD:
        case EL_PIN_FREQUENCY:
        case EL_PIN_ENABLE:
            return drives_add(entry, &description);
        case EL_PIN_STOP:
        case EL_PIN_LIMIT:
        case EL_PIN_HOME:
            return switches_add(entry, &description);
        case EL_PIN_I2C:
            wired.has_bus = twi_add(entry[1], entry[2]);
            return wired.has_bus;
        case EL_PIN_MPU6050:
        case EL_PIN_MPU6050_SETUP:
        case EL_PIN_AS5600:
            return wired.has_bus && i2c_sensors_add(entry, &description);
        default:
            return false;
    }
}

static void release_all(void) {
    encoders_forget();
    ADCSRA = _BV(ADIF);
    twi_forget();
    pins_release();
    drives_forget();
    switches_forget();
    i2c_sensors_forget();
    memset(&wired, 0, sizeof wired);
    description.sensors = 0;
    description.actuators = 0;
}

void channels_begin(void) {
    release_all();
    el_set_enable(drives_enable);
}

static void pause(void) {
    wdt_reset();
    _delay_ms(1);
}

uint8_t el_port_assign_pins(const uint8_t *entries, uint8_t count) {
    static uint8_t last[EL_MAX_PAYLOAD];
    static uint8_t last_count;
    /* A host that comes back with the same pins must not make the outputs float for a moment. */
    if (count == 0 || count != last_count || memcmp(entries, last, 3U * count) != 0) {
        last_count = 0;
        release_all();
        for (uint8_t i = 0; i < count; i++) {
            if (!add(&entries[3 * i])) {
                release_all();
                return (uint8_t)(i + 1);
            }
        }
        memcpy(last, entries, 3U * count);
        last_count = count;
    }
    i2c_sensors_wake(pause);
    return 0;
}

static inline __attribute__((always_inline)) void select_input(uint8_t input) {
#ifdef MUX5
    ADCSRB = input >= 8 ? _BV(MUX5) : 0;
#endif
    ADMUX = (uint8_t)(_BV(REFS0) | (input & 7));
}

uint32_t channels_prepare(uint32_t period_cycles) {
    /* The converter has its full accuracy only at 1/128 of the clock. That is used if it takes a tenth of the period. */
    uint8_t divisor_bits = 7;
    while (divisor_bits > 5 && ((uint32_t)wired.analogs * CLOCKS_PER_CONVERSION << divisor_bits) > period_cycles / 10) {
        divisor_bits--;
    }
    sample_ready = bus_is_due = false;
    switches_restart();
    converting = EL_CHANNELS;
    select_input(wired.analog_input[0]);
    /* The first conversion after a start takes twice as long, so it is one that nobody reads. */
    ADCSRA = (uint8_t)(_BV(ADEN) | _BV(ADIE) | _BV(ADIF) | _BV(ADSC) | divisor_bits);
    return ((uint32_t)wired.analogs * CLOCKS_PER_CONVERSION << divisor_bits) + i2c_sensors_bytes() * CYCLES_PER_BUS_BYTE;
}

void channels_start_sample(void) {
    sample_ready = wired.analogs == 0;
    if (wired.analogs > 0) {
        converting = 0;
        ADCSRA |= _BV(ADSC);
    }
    encoders_latch();
    bus_is_due = true;
}

static bool poll_bus(void) {
    if (bus_is_due) {
        bus_is_due = false;
        i2c_sensors_begin();
    }
    return i2c_sensors_poll(latest);
}

bool channels_take_sample(uint32_t *readings) {
    encoders_poll(latest);
    bool bus_is_done = !wired.has_bus || poll_bus();
    switches_poll();
    if (!sample_ready || encoders_pending() || !bus_is_done || (wired.has_bus && bus_is_due)) {
        return false;
    }
    sample_ready = false;
    for (uint8_t i = 0; i < description.sensors; i++) {
        readings[i] = latest[i];
    }
    switches_apply_homes(readings);
    return true;
}

ISR(ADC_vect, ISR_NOBLOCK) {
    uint8_t index = converting;
    if (index >= wired.analogs) {
        return;
    }
    latest[wired.analog_sensor[index]] = ADC;
    converting = ++index;
    if (index < wired.analogs) {
        select_input(wired.analog_input[index]);
        ADCSRA |= _BV(ADSC);
    } else {
        select_input(wired.analog_input[0]);
        sample_ready = true;
    }
}
