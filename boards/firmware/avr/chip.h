/* What differs between the ATmega328P of an Uno or a Nano and the ATmega2560 of a Mega. Pins have Arduino's numbers. */
#ifndef CHIP_H
#define CHIP_H

#include <avr/io.h>
#include <stdbool.h>
#include <stdint.h>

#if defined(__AVR_ATmega2560__)
#define BOARD_NAME "mega2560"
#define FIRST_ANALOG_PIN 54
#define PIN_COUNT 70
#define SDA_PIN 20
#else
#define BOARD_NAME "atmega328p"
#define FIRST_ANALOG_PIN 14
#define PIN_COUNT 22
#define SDA_PIN 18
#endif

/* A port's registers are PINx, DDRx and PORTx, in a row. */
enum { LEVELS, DIRECTIONS, DRIVES };

typedef struct {
    volatile uint8_t *port;
    uint8_t mask;
} digital_pin;

typedef struct {
    volatile uint8_t *control;
    volatile uint8_t *compare;
    uint8_t connect;
} pwm_unit;

/* A port with a pin-change interrupt: its mask register, and its table of phases in "pages". */
typedef struct {
    volatile uint8_t *mask;
    uint16_t phases;
    uint16_t entries;
} change_port;

/* Each tells whether the pin can do the job. */
bool chip_digital(uint8_t number, digital_pin *pin);
bool chip_pwm(uint8_t number, pwm_unit *unit);
bool chip_change_port(const digital_pin *pin, change_port *found);

/* Runs every timer but the ticks' as 8-bit phase-correct PWM at 31.4 kHz, with no pin connected. */
void chip_reset_pwm(void);

/* Each sets up a unit's timer, and tells whether it can do that. PWM has 31372, 3922 or 490 Hz. */
bool chip_time_pwm(const pwm_unit *unit, uint16_t hertz);

/* A servo's counts are half microseconds, so it needs a timer of 16 bits. */
bool chip_time_servo(const pwm_unit *unit, uint16_t hertz);

#endif
