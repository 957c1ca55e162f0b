#include "drives.h"

#include <hardware/gpio.h>
#include <hardware/pwm.h>
#include <string.h>

#include "pins.h"
#include "steppers.h"

#define CLOCK_HERTZ 125000000u

/* 12.6 bits at 20.8 kHz. */
#define FULL_DUTY 6000

/* A servo's counts are half microseconds. */
#define SERVO_CLOCK_HERTZ 2000000u
#define SERVO_HERTZ 50

/* A slice's clock divider has four bits of fraction. */
#define UNDIVIDED 16u
#define LARGEST_DIVIDER 4095u

typedef struct {
    uint8_t kind;
    uint8_t pin;
    uint8_t second;
    uint8_t forward;
    uint16_t hertz; /* 0 for the default */
    bool connected;
} drive;

static struct {
    drive drives[EL_CHANNELS];
    uint8_t count;
    uint16_t units; /* GPn and GP(n + 16) have the same compare unit */
    uint8_t enable; /* 0 for none */
    bool enable_is_high;
} wired;

static volatile bool is_driving;

static bool is_pair(const drive *d) {
    return d->kind == EL_PIN_PAIR || d->kind == EL_PIN_PAIR_IDLE_HIGH;
}

static bool claim_unit(uint8_t pin) {
    bool free = (wired.units >> pin % 16 & 1) == 0;
    wired.units |= (uint16_t)(1 << pin % 16);
    return free && pins_claim(pin);
}

/* The pins stay inputs until they are first written, which is with their safe value. */
static bool add_drive(const uint8_t *entry, el_board *description) {
    drive d = {entry[0], entry[1], entry[2], EL_NO_PIN, 0, false};
    bool claimed = d.kind == EL_PIN_STEPPER
                       ? steppers_add(d.pin, d.second)
                       : claim_unit(d.pin) && (is_pair(&d)             ? claim_unit(d.second)
                                               : d.second == EL_NO_PIN ? true
                                                                       : d.kind == EL_PIN_PWM && pins_claim(d.second));
    if (!claimed || wired.count == EL_CHANNELS) {
        return false;
    }
    wired.drives[wired.count++] = d;
    description->actuator_format[description->actuators++] = d.kind == EL_PIN_STEPPER ? EL_INT32 : EL_INT16;
    return true;
}

bool drives_add(const uint8_t *entry, el_board *description) {
    drive *last = &wired.drives[wired.count == 0 ? 0 : wired.count - 1];
    switch (entry[0]) {
        case EL_PIN_FORWARD:
            last->forward = entry[1];
            return last->kind == EL_PIN_PWM && last->second != EL_NO_PIN && pins_claim(entry[1]);
        case EL_PIN_FREQUENCY:
            last->hertz = (uint16_t)(entry[2] << 8 | entry[1]);
            return wired.count > 0 && last->kind != EL_PIN_STEPPER;
        case EL_PIN_ENABLE:
            if (wired.enable != 0 || entry[2] > 1 || !pins_claim(entry[1])) {
                return false;
            }
            wired.enable = entry[1];
            wired.enable_is_high = entry[2] != 0;
            drives_enable(false);
            return true;
        default:
            return add_drive(entry, description);
    }
}

/* Sets up a pin's slice, unless another pin has done so otherwise. */
static bool set_up_slice(const drive *d, uint8_t pin, uint32_t *running) {
    uint32_t divider = UNDIVIDED;
    uint32_t counts = FULL_DUTY;
    if (d->kind == EL_PIN_SERVO) {
        divider = UNDIVIDED * CLOCK_HERTZ / SERVO_CLOCK_HERTZ;
        counts = SERVO_CLOCK_HERTZ / (d->hertz == 0 ? SERVO_HERTZ : d->hertz);
    } else if (d->hertz != 0) {
        divider = (UNDIVIDED * CLOCK_HERTZ / FULL_DUTY + d->hertz / 2) / d->hertz;
    }
    uint number = pwm_gpio_to_slice_num(pin);
    pwm_slice_hw_t *slice = &pwm_hw->slice[number];
    if ((*running >> number & 1) == 0) {
        pwm_config config = {.csr = 0, .div = divider, .top = counts - 1};
        pwm_init(number, &config, false);
        *running |= 1u << number;
    }
    if (d->kind == EL_PIN_PAIR_IDLE_HIGH) {
        hw_set_bits(&slice->csr, pwm_gpio_to_channel(pin) == PWM_CHAN_A ? PWM_CH0_CSR_A_INV_BITS : PWM_CH0_CSR_B_INV_BITS);
    }
    return divider >= UNDIVIDED && divider <= LARGEST_DIVIDER && slice->div == divider && slice->top == counts - 1;
}

bool drives_start(void) {
    uint32_t running = 0;
    for (const drive *d = wired.drives; d < &wired.drives[wired.count]; d++) {
        if (d->kind != EL_PIN_STEPPER &&
            !(set_up_slice(d, d->pin, &running) && (!is_pair(d) || set_up_slice(d, d->second, &running)))) {
            return false;
        }
    }
    pwm_set_mask_enabled(running);
    return true;
}

void drives_forget(void) {
    pwm_set_mask_enabled(0);
    steppers_forget();
    memset(&wired, 0, sizeof wired);
}

void el_port_write(uint8_t actuator, uint32_t value) {
    drive *d = &wired.drives[actuator];
    int32_t counts = (int32_t)value;
    if (d->kind == EL_PIN_STEPPER) {
        steppers_run(d->pin, counts);
        return;
    }
    uint16_t forwards = (uint16_t)MAX(counts, 0);
    uint16_t backwards = (uint16_t)MAX(-counts, 0);
    if (is_pair(d)) {
        /* Either way, the first pin high and the second low drive forwards. */
        pwm_set_gpio_level(d->pin, d->kind == EL_PIN_PAIR ? forwards : backwards);
        pwm_set_gpio_level(d->second, d->kind == EL_PIN_PAIR ? backwards : forwards);
    } else if (d->second == EL_NO_PIN) {
        pwm_set_gpio_level(d->pin, forwards);
    } else {
        pwm_set_gpio_level(d->pin, forwards + backwards);
        pins_drive(d->second, counts < 0);
        if (d->forward != EL_NO_PIN) {
            pins_drive(d->forward, counts >= 0);
        }
    }
    if (!d->connected) {
        gpio_set_function(d->pin, GPIO_FUNC_PWM);
        if (is_pair(d)) {
            gpio_set_function(d->second, GPIO_FUNC_PWM);
        }
        d->connected = true;
    }
}

void drives_enable(bool driving) {
    is_driving = driving;
    if (wired.enable != 0) {
        pins_drive(wired.enable, driving == wired.enable_is_high);
    }
}

bool drives_are_driving(void) {
    return is_driving;
}
