/*
 * The board's end of the serial protocol, in C99. It never blocks and uses no heap.
 *
 * A port calls el_tick from its timer, which may interrupt the other calls; those come from its main loop.
 * A channel's value is a count, or the bits of a float.
 */
#ifndef EIGENLOOP_CORE_H
#define EIGENLOOP_CORE_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most sensors, and also the most actuators. */
#define EL_CHANNELS 8

enum { EL_INT16 = 1, EL_INT32 = 2, EL_FLOAT32 = 3 };
enum { EL_ASSIGNS_PINS = 2, EL_RESET_BY_WATCHDOG = 4, EL_GUARDED = 8, EL_MORE_PINS = 16 };
enum { EL_PIN_ANALOG = 1, EL_PIN_ENCODER = 2, EL_PIN_PWM = 3, EL_PIN_STOP = 4, EL_PIN_ENABLE = 5, EL_NO_PIN = 255 };

/* The further entries of a board with the flag EL_MORE_PINS. */
enum {
    EL_PIN_PAIR = 6,
    EL_PIN_PAIR_IDLE_HIGH,
    EL_PIN_SERVO,
    EL_PIN_STEPPER,
    EL_PIN_STEP_COUNT,
    EL_PIN_MPU6050,
    EL_PIN_AS5600,
    EL_PIN_FORWARD,
    EL_PIN_FREQUENCY,
    EL_PIN_HOME,
    EL_PIN_LIMIT,
    EL_PIN_I2C,
    EL_PIN_MPU6050_SETUP
};

/* The faults of a board with the flag EL_GUARDED. Add the sensor's channel to EL_SKIPPED. */
enum { EL_OVERLOAD = 4, EL_SKIPPED = 64 };

/* Those of one with EL_MORE_PINS. Add the sensor's channel to the first three, and the pin to the last. */
enum { EL_BUS_STUCK = 16, EL_NO_ANSWER = 32, EL_NO_MAGNET = 48, EL_LIMIT = 128 };

typedef struct {
    const char *name;
    uint8_t flags;
    uint8_t sensors;
    uint8_t actuators;
    uint8_t sensor_format[EL_CHANNELS];
    uint8_t actuator_format[EL_CHANNELS];
} el_board;

typedef struct {
    uint16_t seconds;
    uint32_t nanoseconds;
} el_period;

/* Forgets everything and announces the board. The description must last. */
void el_begin(const el_board *description);

void el_receive(uint8_t byte);

/* Applies the command that is due, and runs the watchdog. */
void el_tick(void);

/* Sends the last tick's sample, given the reading of every sensor. */
void el_send_sample(const uint32_t *readings);

/* Tells the core whether the emergency stop is pressed. Call it often. */
void el_emergency_stop(bool pressed);

/*
 * Makes the outputs safe, and gives this state, 4 or more, in the samples until the host has answered one of them. Tells
 * whether it was taken: there is one fault at a time, so offer it again if not.
 */
bool el_fault(uint8_t state);

bool el_is_faulted(void);

/* Optional. The function is told true after the outputs are first driven, and false before they are made safe. */
void el_set_enable(void (*enable)(bool driving));

/* Makes the outputs safe. For a port that is about to start again. */
void el_abandon(void);

/* The port supplies the rest. */

/* Queues a whole frame, or drops it if there is no room. */
void el_port_send(const uint8_t *bytes, uint8_t length);

void el_port_write(uint8_t actuator, uint32_t value);

/* Rounds a period to one that the timer can make, and tells whether the board can keep up with it. */
bool el_port_set_period(el_period *period);

void el_port_run_timer(bool running);

/* Takes {kind, pin, second pin} entries, and updates the description. Returns 0, or the first bad entry, from 1. */
uint8_t el_port_assign_pins(const uint8_t *entries, uint8_t count);

#ifdef __cplusplus
}
#endif

#endif
