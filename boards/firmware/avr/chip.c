#include "chip.h"

#include <avr/pgmspace.h>

#include "layout.h"

#define PHASE_CORRECT_8_BIT 1
#define FULL_SPEED 1
#define BY_8 2

/* The bit that connects a compare unit to its pin, the same in every timer's TCCRnA. */
enum { UNIT_A = 0x80, UNIT_B = 0x20, UNIT_C = 0x08 };

#define PWM(number, timer, compare, unit)               \
    case number:                                        \
        *found = (pwm_unit){&timer, &compare, unit};    \
        return true

#if defined(__AVR_ATmega2560__)

static const char PORTS[] PROGMEM = "E0E1E4E5G5E3H3H4H5H6B4B5B6B7J1J0H1H0D3D2D1D0A0A1A2A3A4A5A6A7C7C6C5C4C3C2C1C0D7G2G1G0"
                                    "L7L6L5L4L3L2L1L0B3B2B1B0F0F1F2F3F4F5F6F7K0K1K2K3K4K5K6K7";
static volatile uint8_t *const BY_LETTER[] = {&PINA, &PINB, &PINC, &PIND, &PINE, &PINF,
                                              &PING, &PINH, 0,     &PINJ, &PINK, &PINL};

bool chip_pwm(uint8_t number, pwm_unit *found) {
    switch (number) {
        PWM(13, TCCR0A, OCR0A, UNIT_A);
        PWM(4, TCCR0A, OCR0B, UNIT_B);
        PWM(10, TCCR2A, OCR2A, UNIT_A);
        PWM(9, TCCR2A, OCR2B, UNIT_B);
        PWM(5, TCCR3A, OCR3AL, UNIT_A);
        PWM(2, TCCR3A, OCR3BL, UNIT_B);
        PWM(3, TCCR3A, OCR3CL, UNIT_C);
        PWM(6, TCCR4A, OCR4AL, UNIT_A);
        PWM(7, TCCR4A, OCR4BL, UNIT_B);
        PWM(8, TCCR4A, OCR4CL, UNIT_C);
        PWM(46, TCCR5A, OCR5AL, UNIT_A);
        PWM(45, TCCR5A, OCR5BL, UNIT_B);
        PWM(44, TCCR5A, OCR5CL, UNIT_C);
        default:
            return false;
    }
}

bool chip_change_port(const digital_pin *pin, change_port *found) {
    *found = pin->port == &PINB ? (change_port){&PCMSK0, PHASES_B, 256} : (change_port){&PCMSK2, PHASES_K, 256};
    return pin->port == &PINB || pin->port == &PINK;
}

#else

/* A6 and A7 of a Nano are analog only. */
static const char PORTS[] PROGMEM = "D0D1D2D3D4D5D6D7B0B1B2B3B4B5C0C1C2C3C4C5";
static volatile uint8_t *const BY_LETTER[] = {0, &PINB, &PINC, &PIND};

bool chip_pwm(uint8_t number, pwm_unit *found) {
    switch (number) {
        PWM(6, TCCR0A, OCR0A, UNIT_A);
        PWM(5, TCCR0A, OCR0B, UNIT_B);
        PWM(11, TCCR2A, OCR2A, UNIT_A);
        PWM(3, TCCR2A, OCR2B, UNIT_B);
        default:
            return false;
    }
}

bool chip_change_port(const digital_pin *pin, change_port *found) {
    *found = pin->port == &PINB   ? (change_port){&PCMSK0, PHASES_B, 64}
             : pin->port == &PINC ? (change_port){&PCMSK1, PHASES_C, 64}
                                  : (change_port){&PCMSK2, PHASES_D, 256};
    return true;
}

#endif

bool chip_digital(uint8_t number, digital_pin *pin) {
    /* Pins 0 and 1 are the serial port. */
    if (number < 2 || number >= sizeof PORTS / 2) {
        return false;
    }
    pin->port = BY_LETTER[pgm_read_byte(&PORTS[2 * number]) - 'A'];
    pin->mask = (uint8_t)(1 << (pgm_read_byte(&PORTS[2 * number + 1]) - '0'));
    return true;
}

/* TCCRnB follows TCCRnA; TCNTn is 4 bytes on, and ICRn 6. */
bool chip_time_pwm(const pwm_unit *unit, uint16_t hertz) {
    /* Timer 2 has more dividers than the others, so 64 is its fourth. */
    uint8_t by_64 = unit->control == &TCCR2A ? 4 : 3;
    unit->control[1] = hertz == 490 ? by_64 : hertz == 3922 ? BY_8 : FULL_SPEED;
    return hertz == 490 || hertz == 3922 || hertz == 31372;
}

bool chip_time_servo(const pwm_unit *unit, uint16_t hertz) {
    if (unit->control == &TCCR0A || unit->control == &TCCR2A || hertz < F_CPU / 8 / UINT16_MAX + 1) {
        return false;
    }
    /* Mode 14: fast PWM up to ICRn. */
    unit->control[1] = 0;
    unit->control[0] = _BV(WGM11);
    unit->control[1] = _BV(WGM13) | _BV(WGM12);
    *(volatile uint16_t *)&unit->control[6] = (uint16_t)(F_CPU / 8 / hertz - 1);
    *(volatile uint16_t *)&unit->control[4] = 0;
    unit->control[1] |= BY_8;
    return true;
}

void chip_reset_pwm(void) {
    TCCR0A = TCCR2A = PHASE_CORRECT_8_BIT;
    TCCR0B = TCCR2B = FULL_SPEED;
#if defined(__AVR_ATmega2560__)
    TCCR3A = TCCR4A = TCCR5A = PHASE_CORRECT_8_BIT;
    TCCR3B = TCCR4B = TCCR5B = FULL_SPEED;
    /* A servo may have left a timer above its new top. */
    TCNT3 = 0;
    TCNT4 = 0;
    TCNT5 = 0;
#endif
}
