#include "i2c_sensors.h"

#include <string.h>

#include "as5600.h"
#include "mpu6050.h"

enum { MPU6050, AS5600, CHIPS };

#define WAKING_ROUNDS 60

static struct {
    bool present[CHIPS];
    uint8_t sensor[CHIPS]; /* the channel by which a fault names the chip */
    uint8_t fault[CHIPS];  /* of the last round */
    uint8_t unreported;    /* a fault is shown at least once, however brief */
    bool turns_lost;
    bool busy;
    uint8_t chip;
    i2c_transfer transfer;
} bus;

void i2c_sensors_forget(void) {
    memset(&bus, 0, sizeof bus);
    mpu6050_forget();
}

bool i2c_sensors_add(const uint8_t *entry, el_board *description) {
    if (entry[0] == EL_PIN_MPU6050_SETUP) {
        return mpu6050_set_up(entry[1], entry[2]);
    }
    uint8_t chip = entry[0] == EL_PIN_MPU6050 ? MPU6050 : AS5600;
    uint8_t sensor = description->sensors;
    if (sensor == EL_CHANNELS ||
        !(chip == MPU6050 ? mpu6050_add(entry[1], sensor)
                          : !bus.present[AS5600] && as5600_add((uint16_t)((uint16_t)entry[2] << 8 | entry[1]), sensor))) {
        return false;
    }
    bus.sensor[chip] = bus.present[chip] ? bus.sensor[chip] : sensor;
    bus.present[chip] = true;
    description->sensor_format[description->sensors++] =
        chip == MPU6050 && entry[1] < MPU6050_FIRST_TILT ? EL_INT16 : EL_INT32;
    return true;
}

static void start_from(uint8_t chip) {
    while (chip < CHIPS && !bus.present[chip]) {
        chip++;
    }
    bus.chip = chip;
    bus.busy = chip < CHIPS;
    if (bus.busy) {
        (chip == MPU6050 ? mpu6050_ask : as5600_ask)(&bus.transfer);
        i2c_port_start(&bus.transfer);
    }
}

static void finish(i2c_result result, volatile uint32_t *readings) {
    uint8_t fault = (bus.chip == MPU6050 ? mpu6050_take : as5600_take)(&bus.transfer, result == I2C_DONE, readings);
    bus.turns_lost |= fault == EL_SKIPPED;
    fault = result == I2C_STUCK ? EL_BUS_STUCK : fault == EL_SKIPPED ? 0 : fault;
    bus.fault[bus.chip] = fault == 0 ? 0 : (uint8_t)(fault + bus.sensor[bus.chip]);
    bus.unreported = bus.unreported != 0 ? bus.unreported : bus.fault[bus.chip];
}

static void report(void) {
    uint8_t fault = bus.unreported != 0 ? bus.unreported : bus.fault[MPU6050] != 0 ? bus.fault[MPU6050] : bus.fault[AS5600];
    if (bus.turns_lost) {
        bus.turns_lost = !el_fault((uint8_t)(EL_SKIPPED + bus.sensor[AS5600]));
    } else if (fault != 0 && el_fault(fault)) {
        bus.unreported = 0;
    }
}

void i2c_sensors_begin(void) {
    if (!bus.busy) {
        start_from(0);
    }
}

bool i2c_sensors_poll(volatile uint32_t *readings) {
    i2c_result result = bus.busy ? i2c_port_poll(&bus.transfer) : I2C_BUSY;
    if (result != I2C_BUSY) {
        finish(result, readings);
    }
    report();
    if (result == I2C_STUCK) {
        i2c_port_recover();
    }
    if (result != I2C_BUSY) {
        start_from((uint8_t)(bus.chip + 1));
    }
    return !bus.busy;
}

void i2c_sensors_wake(void (*pause)(void)) {
    uint32_t unused[EL_CHANNELS];
    i2c_sensors_set_period(1000);
    for (uint8_t round = 0; round < WAKING_ROUNDS && i2c_sensors_bytes() > 0; round++) {
        i2c_sensors_begin();
        while (!i2c_sensors_poll(unused)) {
        }
        uint8_t faults = bus.fault[MPU6050] | bus.fault[AS5600];
        bool stuck = (bus.fault[MPU6050] & 0xf0) == EL_BUS_STUCK || (bus.fault[AS5600] & 0xf0) == EL_BUS_STUCK;
        pause();
        /* One recovery frees a chip that a reset of the board has left in mid-byte. */
        if (faults == 0 || (stuck && round > 1)) {
            return;
        }
    }
}

uint8_t i2c_sensors_bytes(void) {
    return (uint8_t)((bus.present[MPU6050] ? 17 : 0) + (bus.present[AS5600] ? 6 : 0));
}

bool i2c_sensors_set_period(uint32_t micros) {
    uint32_t unused[EL_CHANNELS];
    while (!i2c_sensors_poll(unused)) {
    }
    bus.unreported = 0;
    bus.turns_lost = false;
    as5600_restart();
    return mpu6050_set_period(micros);
}
