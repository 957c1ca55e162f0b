/* The AS5600, as a count of 4096 to a turn that goes on past whole turns. Nothing is burnt into the chip. */
#ifndef AS5600_H
#define AS5600_H

#include <stdbool.h>

#include "i2c_port.h"

/* The count is 0 at this raw angle, and starts within half a turn of it. */
bool as5600_add(uint16_t zero, uint8_t sensor);

/* Counts turns afresh. */
void as5600_restart(void);

/* As for the MPU-6050. The fault is EL_SKIPPED if the readings are new, but whole turns may have been lost. */
void as5600_ask(i2c_transfer *transfer);
uint8_t as5600_take(const i2c_transfer *transfer, bool answered, volatile uint32_t *readings);

#endif
