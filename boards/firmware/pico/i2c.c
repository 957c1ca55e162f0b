#include "i2c.h"

#include <hardware/gpio.h>
#include <hardware/i2c.h>
#include <hardware/irq.h>

#include "i2c_port.h"
#include "pins.h"

#define HERTZ 400000
#define HALF_PULSE_MICROS 5

/* The longest transfer takes 0.4 ms. */
#define PATIENCE_MICROS 1000

#define ENDINGS (I2C_IC_INTR_MASK_M_STOP_DET_BITS | I2C_IC_INTR_MASK_M_TX_ABRT_BITS)
#define NOT_ACKNOWLEDGED (I2C_IC_TX_ABRT_SOURCE_ABRT_7B_ADDR_NOACK_BITS | I2C_IC_TX_ABRT_SOURCE_ABRT_TXDATA_NOACK_BITS)

static i2c_inst_t *block;
static uint8_t sda_pin;
static uint8_t scl_pin;
static uint32_t started;

/* It only wakes the main loop. */
static void on_ending(void) {
    block->hw->intr_mask = 0;
}

static void connect(void) {
    i2c_init(block, HERTZ);
    block->hw->intr_mask = 0;
    gpio_set_function(sda_pin, GPIO_FUNC_I2C);
    gpio_set_function(scl_pin, GPIO_FUNC_I2C);
}

void i2c_forget(void) {
    if (block != NULL) {
        irq_set_enabled(I2C0_IRQ + i2c_get_index(block), false);
    }
    block = NULL;
}

/* SDA is on even pins and SCL on odd ones; the pairs belong to the two blocks in turn. */
bool i2c_add(uint8_t sda, uint8_t scl) {
    if (block != NULL || sda % 2 != 0 || scl % 4 != sda % 4 + 1 || !pins_claim_input(sda) || !pins_claim_input(scl)) {
        return false;
    }
    block = sda % 4 == 0 ? i2c0 : i2c1;
    sda_pin = sda;
    scl_pin = scl;
    connect();
    irq_set_exclusive_handler(I2C0_IRQ + i2c_get_index(block), on_ending);
    irq_set_enabled(I2C0_IRQ + i2c_get_index(block), true);
    return true;
}

bool i2c_is_there(void) {
    return block != NULL;
}

void i2c_port_start(i2c_transfer *transfer) {
    i2c_hw_t *hw = block->hw;
    hw->enable = 0;
    hw->tar = transfer->address;
    hw->enable = 1;
    (void)hw->clr_intr;
    uint count = transfer->written + transfer->read;
    for (uint i = 0; i < count; i++) {
        hw->data_cmd = (i < transfer->written ? transfer->bytes[i] : I2C_IC_DATA_CMD_CMD_BITS) |
                       (i == transfer->written ? I2C_IC_DATA_CMD_RESTART_BITS : 0) |
                       (i + 1 == count ? I2C_IC_DATA_CMD_STOP_BITS : 0);
    }
    started = time_us_32();
    hw->intr_mask = ENDINGS;
}

i2c_result i2c_port_poll(i2c_transfer *transfer) {
    i2c_hw_t *hw = block->hw;
    uint32_t raised = hw->raw_intr_stat;
    bool aborted = (raised & I2C_IC_RAW_INTR_STAT_TX_ABRT_BITS) != 0;
    if (aborted && (hw->tx_abrt_source & NOT_ACKNOWLEDGED) == 0) {
        /* It has lost the bus to something that holds SDA low. */
        return I2C_STUCK;
    }
    if ((raised & I2C_IC_RAW_INTR_STAT_STOP_DET_BITS) == 0) {
        hw->intr_mask = aborted ? I2C_IC_INTR_MASK_M_STOP_DET_BITS : ENDINGS;
        return time_us_32() - started > PATIENCE_MICROS ? I2C_STUCK : I2C_BUSY;
    }
    if (aborted || hw->rxflr != transfer->read) {
        return I2C_NO_ANSWER;
    }
    for (uint i = 0; i < transfer->read; i++) {
        transfer->bytes[i] = (uint8_t)hw->data_cmd;
    }
    return I2C_DONE;
}

/* The lines are only ever pulled low. */
static void hold(uint8_t pin, bool low) {
    gpio_set_dir(pin, low);
    busy_wait_us_32(HALF_PULSE_MICROS);
}

void i2c_port_recover(void) {
    gpio_init(sda_pin);
    gpio_init(scl_pin);
    for (uint i = 0; i < 9; i++) {
        hold(scl_pin, true);
        hold(scl_pin, false);
    }
    hold(sda_pin, true);
    hold(sda_pin, false);
    connect();
}
