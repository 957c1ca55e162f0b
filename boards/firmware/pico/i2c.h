/* The chip's two I2C blocks, of which one is used. A whole transfer fits its FIFOs. It supplies i2c_port.h. */
#ifndef I2C_H
#define I2C_H

#include <stdbool.h>
#include <stdint.h>

void i2c_forget(void);
bool i2c_add(uint8_t sda, uint8_t scl);
bool i2c_is_there(void);

#endif
