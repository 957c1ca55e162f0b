#include "drives.h"

#include <string.h>

#include "pins.h"

#define FULL_DUTY 255
#define SERVO_HERTZ 50

/* Each PWM pin has a compare unit of its own. */
#if defined(__AVR_ATmega2560__)
#define DRIVES_AT_MOST EL_CHANNELS
#else
#define DRIVES_AT_MOST 4
#endif

typedef struct {
    uint8_t kind;
    pwm_unit unit;
    digital_pin pin;
    pwm_unit second_unit;
    digital_pin second; /* the other PWM of a pair, or the pin that is high for backwards */
    digital_pin forward;
} drive;

static struct {
    drive drives[DRIVES_AT_MOST];
    digital_pin enable;
    bool enable_is_high;
} wired;

static volatile bool is_driving;

static bool is_pair(const drive *d) {
    return d->kind == EL_PIN_PAIR || d->kind == EL_PIN_PAIR_IDLE_HIGH;
}

/* The pins stay inputs until they are first written, which is with their safe value. */
static bool add_drive(const uint8_t *entry, el_board *description) {
    if (description->actuators == DRIVES_AT_MOST) {
        return false;
    }
    drive *d = &wired.drives[description->actuators];
    d->kind = entry[0];
    if (!pins_claim_digital(entry[1], &d->pin) || !chip_pwm(entry[1], &d->unit) ||
        (entry[2] != EL_NO_PIN && !pins_claim_digital(entry[2], &d->second)) ||
        (is_pair(d) && !chip_pwm(entry[2], &d->second_unit)) ||
        (d->kind == EL_PIN_SERVO && !chip_time_servo(&d->unit, SERVO_HERTZ))) {
        return false;
    }
    if (d->kind == EL_PIN_PAIR_IDLE_HIGH) {
        /* The bit below the one that connects a unit inverts it. */
        d->unit.connect |= d->unit.connect >> 1;
        d->second_unit.connect |= d->second_unit.connect >> 1;
    }
    description->actuator_format[description->actuators++] = EL_INT16;
    return true;
}

static bool add_detail(const uint8_t *entry, drive *d) {
    uint16_t hertz = (uint16_t)entry[2] << 8 | entry[1];
    if (entry[0] == EL_PIN_FORWARD) {
        return d->kind == EL_PIN_PWM && d->second.port != 0 && pins_claim_digital(entry[1], &d->forward);
    }
    return d->kind == EL_PIN_SERVO ? chip_time_servo(&d->unit, hertz)
                                   : chip_time_pwm(&d->unit, hertz) && (!is_pair(d) || chip_time_pwm(&d->second_unit, hertz));
}

bool drives_add(const uint8_t *entry, el_board *description) {
    if (entry[0] == EL_PIN_FORWARD || entry[0] == EL_PIN_FREQUENCY) {
        return description->actuators > 0 && add_detail(entry, &wired.drives[description->actuators - 1]);
    }
    if (entry[0] != EL_PIN_ENABLE) {
        return add_drive(entry, description);
    }
    if (wired.enable.port != 0 || entry[2] > 1 || !pins_claim_digital(entry[1], &wired.enable)) {
        return false;
    }
    wired.enable_is_high = entry[2] != 0;
    drives_enable(false);
    return true;
}

void drives_forget(void) {
    chip_reset_pwm();
    memset(&wired, 0, sizeof wired);
}

static inline void connect(const pwm_unit *unit, const digital_pin *pin) {
    *unit->control |= unit->connect;
    pin->port[DIRECTIONS] |= pin->mask;
}

void el_port_write(uint8_t actuator, uint32_t value) {
    const drive *d = &wired.drives[actuator];
    int16_t counts = (int16_t)value;
    uint16_t size = counts >= 0 ? (uint16_t)counts : d->second.port != 0 ? (uint16_t)(0U - (uint16_t)counts) : 0;
    uint8_t duty = size > FULL_DUTY ? FULL_DUTY : (uint8_t)size;
    if (d->kind == EL_PIN_PWM) {
        *d->unit.compare = duty;
        if (d->second.port != 0) {
            pins_drive(&d->second, counts < 0);
        }
        if (d->forward.port != 0) {
            pins_drive(&d->forward, counts >= 0);
        }
    } else if (d->kind == EL_PIN_SERVO) {
        /* In fast PWM a pulse is one count longer than its register says. */
        *(volatile uint16_t *)d->unit.compare = size == 0 ? 0 : size - 1;
    } else {
        /* Either way, the first pin high and the second low drive forwards. */
        bool first = (counts >= 0) == (d->kind == EL_PIN_PAIR);
        *d->unit.compare = first ? duty : 0;
        *d->second_unit.compare = first ? 0 : duty;
        connect(&d->second_unit, &d->second);
    }
    connect(&d->unit, &d->pin);
}

void drives_enable(bool driving) {
    is_driving = driving;
    if (wired.enable.port != 0) {
        pins_drive(&wired.enable, driving == wired.enable_is_high);
    }
}

bool drives_are_driving(void) {
    return is_driving;
}
