/* The I2C master of i2c_port.h. The main loop takes it from byte to byte, so no interrupt holds up an encoder's. */
#ifndef TWI_H
#define TWI_H

#include <stdbool.h>
#include <stdint.h>

void twi_forget(void);

/* The pins get no pull-ups, which would put 5 V on a chip for 3.3 V. */
bool twi_add(uint8_t sda, uint8_t scl);

#endif
