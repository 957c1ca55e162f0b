/*
 * The sensors on the I2C bus. Each tick begins a round of one transfer for each chip, which the main loop takes further.
 * A chip that fails is set up again in later rounds, and the board is faulted until it works.
 */
#ifndef I2C_SENSORS_H
#define I2C_SENSORS_H

#include "eigenloop_core.h"

void i2c_sensors_forget(void);

/* Takes an entry of PINS for an MPU-6050, its settings or an AS5600, and adds its channel. Tells whether it is sound. */
bool i2c_sensors_add(const uint8_t *entry, el_board *description);

/*
 * Sets the chips up and lets them settle, so that the first sample is sound. It takes up to 60 ms, in which it calls
 * "pause" for each millisecond; that must feed the watchdog.
 */
void i2c_sensors_wake(void (*pause)(void));

/* Returns the bytes of a round, with addresses. */
uint8_t i2c_sensors_bytes(void);

/* Starts tilts and turns afresh, and tells whether they can be had at this period. */
bool i2c_sensors_set_period(uint32_t micros);

void i2c_sensors_begin(void);

/* Call it on every pass of the main loop, after whatever reports lost counts. Tells whether the round is over. */
bool i2c_sensors_poll(volatile uint32_t *readings);

#endif
