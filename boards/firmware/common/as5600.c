#include "as5600.h"

#include "eigenloop_core.h"

enum { CONF_HIGH = 0x07, STATUS = 0x0b };

#define ADDRESS 0x36
#define MAGNET_DETECTED 0x20
#define TURN 4096

/* The slow filter at 2x, which settles in 0.29 ms; at the default it takes 2.2 ms. */
#define FASTEST_FILTER 0x03

/* These bits of CONF may hold the factory's settings, so they are written back as they were. */
#define BLANK_BITS 0xc0

/* Half a turn in a period cannot be told from its opposite. A shaft that speeds up passes this first. */
#define LONGEST_STEP (3 * TURN / 8)

static struct {
    uint16_t zero;
    uint8_t sensor;
    enum { UNREAD, READ, CONFIGURED } setup;
    uint8_t conf;
    enum { FRESH, COUNTING, INTERRUPTED } stage;
    uint32_t count;
} chip;

bool as5600_add(uint16_t zero, uint8_t sensor) {
    chip.zero = zero;
    chip.sensor = sensor;
    chip.setup = UNREAD;
    return zero < TURN;
}

void as5600_restart(void) {
    chip.stage = FRESH;
}

void as5600_ask(i2c_transfer *transfer) {
    transfer->address = ADDRESS;
    /* RAW ANGLE follows STATUS. */
    transfer->bytes[0] = chip.setup == CONFIGURED ? STATUS : CONF_HIGH;
    transfer->bytes[1] = (chip.conf & BLANK_BITS) | FASTEST_FILTER;
    transfer->written = chip.setup == READ ? 2 : 1;
    transfer->read = chip.setup == CONFIGURED ? 3 : chip.setup == UNREAD;
}

uint8_t as5600_take(const i2c_transfer *transfer, bool answered, volatile uint32_t *readings) {
    bool was_read = answered && chip.setup == CONFIGURED;
    chip.conf = transfer->bytes[0];
    chip.setup = !answered ? UNREAD : chip.setup == UNREAD ? READ : CONFIGURED;
    if (!was_read || (transfer->bytes[0] & MAGNET_DETECTED) == 0) {
        chip.stage = chip.stage == FRESH ? FRESH : INTERRUPTED;
        return was_read ? EL_NO_MAGNET : EL_NO_ANSWER;
    }
    uint16_t angle = (uint16_t)(((uint16_t)transfer->bytes[1] << 8 | transfer->bytes[2]) - chip.zero);
    chip.count = chip.stage == COUNTING ? chip.count : 0;
    int16_t step = (int16_t)((int16_t)((angle - chip.count + TURN / 2) % TURN) - TURN / 2);
    bool lost = chip.stage == COUNTING ? step > LONGEST_STEP || step < -LONGEST_STEP : chip.stage == INTERRUPTED;
    chip.count += (uint32_t)(int32_t)step;
    chip.stage = COUNTING;
    readings[chip.sensor] = chip.count;
    return lost ? EL_SKIPPED : 0;
}
