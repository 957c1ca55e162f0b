#include "channels.h"

#include <avr/interrupt.h>
#include <string.h>

#include "chip.h"

#define MAX_ENCODERS 4
#define FULL_DUTY 255
#define CLOCKS_PER_CONVERSION 14

typedef struct {
    digital_pin a;
    digital_pin b;
    uint8_t sensor;
    uint8_t phase;
    uint32_t count;
} encoder;

typedef struct {
    pwm_unit unit;
    digital_pin pin;
    digital_pin direction;
} drive;

el_board description = {BOARD_NAME, EL_ASSIGNS_PINS, 0, 0, {0}, {0}};

static struct {
    uint8_t analogs;
    uint8_t analog_input[EL_CHANNELS];
    uint8_t analog_sensor[EL_CHANNELS];
    uint8_t encoder_count;
    encoder encoders[MAX_ENCODERS];
    drive drives[EL_CHANNELS];
    digital_pin stop;
    bool taken[PIN_COUNT];
} wired;

static volatile uint32_t latest[EL_CHANNELS];
static volatile uint8_t converting;
static volatile bool sample_ready;

static bool is_high(const digital_pin *pin) {
    return (pin->port[LEVELS] & pin->mask) != 0;
}

/* The place in the Gray cycle 00, 10, 11, 01 of A and B. */
static inline __attribute__((always_inline)) uint8_t phase_of(const encoder *e) {
    uint8_t phase = (e->b.port[LEVELS] & e->b.mask) != 0 ? 3 : 0;
    return (e->a.port[LEVELS] & e->a.mask) != 0 ? phase ^ 1 : phase;
}

static bool claim(uint8_t number) {
    if (number >= PIN_COUNT || wired.taken[number]) {
        return false;
    }
    wired.taken[number] = true;
    return true;
}

static bool claim_input(uint8_t number, digital_pin *pin) {
    if (!claim(number) || !chip_digital(number, pin)) {
        return false;
    }
    pin->port[DRIVES] |= pin->mask;
    return true;
}

static bool add_analog(uint8_t number) {
    if (description.sensors == EL_CHANNELS || number < FIRST_ANALOG_PIN || !claim(number)) {
        return false;
    }
    wired.analog_input[wired.analogs] = (uint8_t)(number - FIRST_ANALOG_PIN);
    wired.analog_sensor[wired.analogs++] = description.sensors;
    description.sensor_format[description.sensors++] = EL_INT16;
    return true;
}

static bool add_encoder(uint8_t a, uint8_t b) {
    if (description.sensors == EL_CHANNELS || wired.encoder_count == MAX_ENCODERS) {
        return false;
    }
    encoder *e = &wired.encoders[wired.encoder_count];
    if (!claim_input(a, &e->a) || !claim_input(b, &e->b) || !chip_watch_changes(&e->a) || !chip_watch_changes(&e->b)) {
        return false;
    }
    e->sensor = description.sensors;
    wired.encoder_count++;
    description.sensor_format[description.sensors++] = EL_INT32;
    return true;
}

/* The pins stay inputs until they are first written, which is with their safe value. */
static bool add_drive(uint8_t number, uint8_t direction) {
    if (description.actuators == EL_CHANNELS) {
        return false;
    }
    drive *d = &wired.drives[description.actuators];
    if (!claim(number) || !chip_pwm(number, &d->unit) || !chip_digital(number, &d->pin) ||
        (direction != EL_NO_PIN && !(claim(direction) && chip_digital(direction, &d->direction)))) {
        return false;
    }
    description.actuator_format[description.actuators++] = EL_INT16;
    return true;
}

static bool add(const uint8_t *entry) {
    switch (entry[0]) {
        case EL_PIN_ANALOG:
            return add_analog(entry[1]);
        case EL_PIN_ENCODER:
            return add_encoder(entry[1], entry[2]);
        case EL_PIN_PWM:
            return add_drive(entry[1], entry[2]);
        case EL_PIN_STOP:
            return claim_input(entry[1], &wired.stop);
        default:
            return false;
    }
}

static void release_all(void) {
    PCICR = 0;
    PCMSK0 = PCMSK1 = PCMSK2 = 0;
    ADCSRA = _BV(ADIF);
    digital_pin pin;
    for (uint8_t number = 2; chip_digital(number, &pin); number++) {
        pin.port[DIRECTIONS] &= (uint8_t)~pin.mask;
        pin.port[DRIVES] &= (uint8_t)~pin.mask;
    }
    chip_reset_pwm();
    memset(&wired, 0, sizeof wired);
    description.sensors = 0;
    description.actuators = 0;
}

uint8_t el_port_assign_pins(const uint8_t *entries, uint8_t count) {
    static uint8_t last[3 * (2 * EL_CHANNELS + 1)];
    static uint8_t last_count;
    if (count > sizeof last / 3) {
        return count;
    }
    /* A host that comes back with the same pins must not make the outputs float for a moment. */
    if (count > 0 && count == last_count && memcmp(entries, last, 3U * count) == 0) {
        return 0;
    }
    last_count = 0;
    release_all();
    for (uint8_t i = 0; i < count; i++) {
        if (!add(&entries[3 * i])) {
            release_all();
            return (uint8_t)(i + 1);
        }
    }
    for (uint8_t i = 0; i < wired.encoder_count; i++) {
        wired.encoders[i].phase = phase_of(&wired.encoders[i]);
    }
    memcpy(last, entries, 3U * count);
    last_count = count;
    __asm__ __volatile__("" ::: "memory");
    PCICR = _BV(PCIE0) | _BV(PCIE1) | _BV(PCIE2);
    return 0;
}

void el_port_write(uint8_t actuator, uint32_t value) {
    const drive *d = &wired.drives[actuator];
    int16_t counts = (int16_t)value;
    uint16_t duty = counts >= 0 ? (uint16_t)counts : d->direction.port != 0 ? (uint16_t)(0U - (uint16_t)counts) : 0;
    *d->unit.compare = duty > FULL_DUTY ? FULL_DUTY : (uint8_t)duty;
    if (d->direction.port != 0) {
        volatile uint8_t *port = d->direction.port;
        port[DRIVES] = counts < 0 ? port[DRIVES] | d->direction.mask : port[DRIVES] & (uint8_t)~d->direction.mask;
        port[DIRECTIONS] |= d->direction.mask;
    }
    *d->unit.control |= d->unit.connect;
    d->pin.port[DIRECTIONS] |= d->pin.mask;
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
    sample_ready = false;
    converting = EL_CHANNELS;
    select_input(wired.analog_input[0]);
    /* The first conversion after a start takes twice as long, so it is one that nobody reads. */
    ADCSRA = (uint8_t)(_BV(ADEN) | _BV(ADIE) | _BV(ADIF) | _BV(ADSC) | divisor_bits);
    return (uint32_t)wired.analogs * CLOCKS_PER_CONVERSION << divisor_bits;
}

void channels_start_sample(void) {
    if (wired.analogs > 0) {
        converting = 0;
        ADCSRA |= _BV(ADSC);
    }
    for (uint8_t i = 0; i < wired.encoder_count; i++) {
        latest[wired.encoders[i].sensor] = wired.encoders[i].count;
    }
    sample_ready = wired.analogs == 0;
}

bool channels_take_sample(uint32_t *readings) {
    if (!sample_ready) {
        return false;
    }
    sample_ready = false;
    for (uint8_t i = 0; i < description.sensors; i++) {
        readings[i] = latest[i];
    }
    return true;
}

/* The switch holds the pin low, so a broken wire stops the loop too. */
bool channels_stop_pressed(void) {
    return wired.stop.port != 0 && is_high(&wired.stop);
}

ISR(ADC_vect) {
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

ISR(PCINT0_vect) {
    for (uint8_t i = 0; i < wired.encoder_count; i++) {
        encoder *e = &wired.encoders[i];
        uint8_t phase = phase_of(e);
        uint8_t step = (uint8_t)(phase - e->phase) & 3;
        e->phase = phase;
        if (step == 1) {
            e->count++;
        } else if (step == 3) {
            e->count--;
        }
    }
}

ISR(PCINT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(PCINT2_vect, ISR_ALIASOF(PCINT0_vect));
