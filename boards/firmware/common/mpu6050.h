/* The MPU-6050, after its register map. */
#ifndef MPU6050_H
#define MPU6050_H

#include <stdbool.h>

#include "i2c_port.h"

/* Accelerations, rates and tilts, each in the order x, y, z. */
enum { MPU6050_FIRST_RATE = 3, MPU6050_FIRST_TILT = 6, MPU6050_QUANTITIES = 9 };

void mpu6050_forget(void);

/* From bit 0, the settings are DLPF_CFG (3), FS_SEL (2), AFS_SEL (2) and AD0. Tau is in tenths of a second. */
bool mpu6050_set_up(uint8_t settings, uint8_t tau);

bool mpu6050_add(uint8_t quantity, uint8_t sensor);

/* Starts the tilts afresh, and tells whether they can be had at this period. */
bool mpu6050_set_period(uint32_t micros);

/* Fills in this period's transfer. */
void mpu6050_ask(i2c_transfer *transfer);

/* Takes what came of it. Returns 0 if the readings are new, and else the fault. */
uint8_t mpu6050_take(const i2c_transfer *transfer, bool answered, volatile uint32_t *readings);

#endif
