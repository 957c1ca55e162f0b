#include "twi.h"

#include <util/atomic.h>
#include <util/delay.h>
#include <util/twi.h>

#include "i2c_port.h"
#include "pins.h"

#define HERTZ 400000UL
#define GO (_BV(TWINT) | _BV(TWEN))

/* A byte takes 23 us, and a poll at least 2. */
#define PATIENCE_POLLS 60

static struct {
    digital_pin sda;
    digital_pin scl;
    uint8_t done;
    uint8_t polls;
    i2c_result outcome; /* known once the stop has been asked for */
} bus;

void twi_forget(void) {
    TWCR = 0;
}

bool twi_add(uint8_t sda, uint8_t scl) {
    TWSR = 0;
    TWBR = (F_CPU / HERTZ - 16) / 2;
    return sda == SDA_PIN && scl == SDA_PIN + 1 && pins_claim_digital(sda, &bus.sda) && pins_claim_digital(scl, &bus.scl);
}

void i2c_port_start(i2c_transfer *transfer) {
    (void)transfer;
    bus.done = bus.polls = 0;
    bus.outcome = I2C_BUSY;
    TWCR = GO | _BV(TWSTA);
}

static uint8_t stop(i2c_result outcome) {
    bus.outcome = outcome;
    return _BV(TWSTO);
}

/* Returns the bits of TWCR that come next. */
static uint8_t advance(i2c_transfer *transfer, uint8_t status) {
    switch (status) {
        case TW_START:
        case TW_REP_START:
            TWDR = (uint8_t)(transfer->address << 1 | (status == TW_REP_START));
            bus.done = 0;
            return 0;
        case TW_MT_SLA_ACK:
        case TW_MT_DATA_ACK:
            if (bus.done == transfer->written) {
                return transfer->read > 0 ? _BV(TWSTA) : stop(I2C_DONE);
            }
            TWDR = transfer->bytes[bus.done++];
            return 0;
        case TW_MR_DATA_ACK:
            transfer->bytes[bus.done++] = TWDR;
            /* fall through */
        case TW_MR_SLA_ACK:
            return bus.done + 1 < transfer->read ? _BV(TWEA) : 0;
        case TW_MR_DATA_NACK:
            transfer->bytes[bus.done] = TWDR;
            return stop(I2C_DONE);
        default:
            return stop(I2C_NO_ANSWER);
    }
}

i2c_result i2c_port_poll(i2c_transfer *transfer) {
    uint8_t control = TWCR;
    if (bus.outcome != I2C_BUSY && (control & _BV(TWSTO)) == 0) {
        return bus.outcome;
    }
    if ((control & _BV(TWINT)) == 0) {
        return ++bus.polls > PATIENCE_POLLS ? I2C_STUCK : I2C_BUSY;
    }
    if (TW_STATUS == TW_MT_ARB_LOST || TW_STATUS == TW_BUS_ERROR) {
        return I2C_STUCK;
    }
    bus.polls = 0;
    TWCR = GO | advance(transfer, TW_STATUS);
    return I2C_BUSY;
}

/* A line is only ever pulled low. Writing one bit of a port must not undo what a tick writes to another. */
static void pulse(const digital_pin *line) {
    for (uint8_t half = 0; half < 2; half++) {
        ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
            line->port[DIRECTIONS] ^= line->mask;
        }
        _delay_us(5);
    }
}

void i2c_port_recover(void) {
    TWCR = 0;
    for (uint8_t i = 0; i < 9; i++) {
        pulse(&bus.scl);
    }
    pulse(&bus.sda);
}
