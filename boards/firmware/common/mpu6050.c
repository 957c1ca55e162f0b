#include "mpu6050.h"

#include <string.h>

#include "eigenloop_core.h"
#include "tilt.h"

enum { SMPLRT_DIV = 0x19, ACCEL_XOUT_H = 0x3b, PWR_MGMT_1 = 0x6b };

#define ADDRESS 0x68
#define AWAKE_ON_GYRO_CLOCK 0x01

/* The gyroscope takes 30 ms to settle, and the slowest filter 19 ms more. */
#define SETTLING_MICROS 50000UL

static struct {
    uint8_t settings;
    uint8_t tau;
    uint8_t channel[MPU6050_QUANTITIES]; /* from 1, or 0 if it is not wanted */
    enum { ASLEEP, AWAKE, CONFIGURED } stage;
    uint32_t period;
    uint32_t waited;
    tilt_constants constants;
    tilt_filter tilts[3];
} chip;

void mpu6050_forget(void) {
    memset(&chip, 0, sizeof chip);
}

bool mpu6050_set_up(uint8_t settings, uint8_t tau) {
    chip.settings = settings;
    chip.tau = tau;
    return (settings & 7) != 7 && tau != 0;
}

bool mpu6050_add(uint8_t quantity, uint8_t sensor) {
    if (chip.tau == 0 || quantity >= MPU6050_QUANTITIES || chip.channel[quantity] != 0) {
        return false;
    }
    chip.channel[quantity] = (uint8_t)(sensor + 1);
    return true;
}

bool mpu6050_set_period(uint32_t micros) {
    const uint8_t *tilts = &chip.channel[MPU6050_FIRST_TILT];
    chip.period = micros;
    chip.constants = tilt_prepare(micros, chip.settings >> 3 & 3, chip.tau);
    memset(chip.tilts, 0, sizeof chip.tilts);
    return micros <= TILT_LONGEST_PERIOD || (tilts[0] | tilts[1] | tilts[2]) == 0;
}

void mpu6050_ask(i2c_transfer *transfer) {
    uint8_t *bytes = transfer->bytes;
    transfer->address = (uint8_t)(ADDRESS + (chip.settings >> 7));
    transfer->read = 0;
    if (chip.stage == ASLEEP) {
        bytes[0] = PWR_MGMT_1;
        bytes[1] = AWAKE_ON_GYRO_CLOCK;
        transfer->written = 2;
    } else if (chip.stage == AWAKE) {
        /* CONFIG, GYRO_CONFIG and ACCEL_CONFIG follow it. */
        bytes[0] = SMPLRT_DIV;
        bytes[1] = 0;
        bytes[2] = chip.settings & 7;
        bytes[3] = chip.settings & 0x18;
        bytes[4] = chip.settings >> 2 & 0x18;
        transfer->written = 5;
    } else {
        bytes[0] = ACCEL_XOUT_H;
        transfer->written = 1;
        transfer->read = 14;
    }
}

/* A chip that has lost power for a moment still answers, but is asleep, and all its readings are 0. */
static bool is_blank(const i2c_transfer *transfer) {
    uint8_t any = 0;
    for (uint8_t i = 0; i < transfer->read; i++) {
        any |= transfer->bytes[i];
    }
    return any == 0;
}

static void convert(const uint8_t *bytes, volatile uint32_t *readings) {
    int16_t raw[MPU6050_FIRST_TILT];
    for (uint8_t i = 0; i < MPU6050_FIRST_TILT; i++) {
        /* The temperature lies between the accelerations and the rates. */
        const uint8_t *pair = &bytes[2 * (i + (i >= MPU6050_FIRST_RATE))];
        raw[i] = (int16_t)((uint16_t)pair[0] << 8 | pair[1]);
        if (chip.channel[i] != 0) {
            readings[chip.channel[i] - 1] = (uint32_t)(int32_t)raw[i];
        }
    }
    for (uint8_t axis = 0; axis < 3; axis++) {
        uint8_t channel = chip.channel[MPU6050_FIRST_TILT + axis];
        if (channel != 0) {
            /* With no tilt z is up, or y for a tilt about z. */
            int32_t sine = axis == 0 ? raw[1] : axis == 1 ? -(int32_t)raw[0] : raw[0];
            uint32_t seen = tilt_of_gravity(sine, raw[axis == 2 ? 1 : 2]);
            readings[channel - 1] = tilt_update(&chip.tilts[axis], &chip.constants, raw[MPU6050_FIRST_RATE + axis], seen);
        }
    }
}

uint8_t mpu6050_take(const i2c_transfer *transfer, bool answered, volatile uint32_t *readings) {
    if (!answered) {
        chip.stage = ASLEEP;
    } else if (chip.stage != CONFIGURED) {
        chip.stage = chip.stage == ASLEEP ? AWAKE : CONFIGURED;
        chip.waited = 0;
        memset(chip.tilts, 0, sizeof chip.tilts);
    } else if (chip.waited < SETTLING_MICROS) {
        chip.waited += chip.period;
    } else if (is_blank(transfer)) {
        chip.stage = ASLEEP;
    } else {
        convert(transfer->bytes, readings);
        return 0;
    }
    return EL_NO_ANSWER;
}
