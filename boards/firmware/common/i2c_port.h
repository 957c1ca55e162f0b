/* An I2C master at 400 kHz, which each family supplies. Nothing here waits for the bus. */
#ifndef I2C_PORT_H
#define I2C_PORT_H

#include <stdint.h>

typedef enum { I2C_BUSY, I2C_DONE, I2C_NO_ANSWER, I2C_STUCK } i2c_result;

/* It writes the first "written" bytes and then, after a repeated start, reads "read" bytes over them. */
typedef struct {
    uint8_t address;
    uint8_t written;
    uint8_t read;
    uint8_t bytes[14];
} i2c_transfer;

void i2c_port_start(i2c_transfer *transfer);

/* Takes the transfer further. One that is not over within some milliseconds is I2C_STUCK. */
i2c_result i2c_port_poll(i2c_transfer *transfer);

/* Clocks out a chip that holds SDA low, with nine pulses and a stop, and starts the master afresh. It takes 0.1 ms. */
void i2c_port_recover(void);

#endif
