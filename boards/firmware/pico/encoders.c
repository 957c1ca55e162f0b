#include "encoders.h"

#include <hardware/pio.h>

#include "pins.h"

/* The program's labels. It starts with a table of jumps, by the last levels and the new ones. */
enum { SKIP = 16, UP = 18, DOWN = 22, SHOW = 23, LAST = 28 };

static uint8_t count;
static bool reversed[NUM_PIO_STATE_MACHINES];

/* Levels 00, 01, 11, 10 are places 0 to 3 of the Gray cycle. */
static uint place_of(uint levels) {
    return levels ^ levels >> 1;
}

/* Y is the count, and the low two bits of X the last levels. */
void encoders_begin(void) {
    static const uint8_t BY_MOVE[] = {SHOW, UP, SKIP, DOWN};
    const uint16_t from_skip[] = {
        pio_encode_irq_set(true, 0),
        pio_encode_jmp(SHOW),
        /* UP: there is no increment, but y + 1 = ~(~y - 1). */
        pio_encode_mov_not(pio_y, pio_y),
        pio_encode_jmp_y_dec(UP + 2),
        pio_encode_mov_not(pio_y, pio_y),
        pio_encode_jmp(SHOW),
        /* DOWN */
        pio_encode_jmp_y_dec(SHOW),
        /* SHOW: a push clears ISR, also when the FIFO is full. */
        pio_encode_mov(pio_isr, pio_y),
        pio_encode_push(false, false),
        pio_encode_in(pio_x, 2),
        pio_encode_in(pio_pins, 2),
        pio_encode_mov(pio_x, pio_isr),
        pio_encode_mov(pio_pc, pio_x),
    };
    for (uint i = 0; i <= LAST; i++) {
        pio0->instr_mem[i] = i < SKIP ? pio_encode_jmp(BY_MOVE[(place_of(i & 3) - place_of(i >> 2)) & 3]) : from_skip[i - SKIP];
    }
}

void encoders_forget(void) {
    pio_set_sm_mask_enabled(pio0, 0xf, false);
    count = 0;
}

bool encoders_add(uint8_t a, uint8_t b, uint8_t *encoder) {
    if (count == NUM_PIO_STATE_MACHINES || (a + 1 != b && b + 1 != a) || !pins_claim_input(a) || !pins_claim_input(b)) {
        return false;
    }
    pio_sm_config config = pio_get_default_sm_config();
    sm_config_set_in_pins(&config, MIN(a, b));
    sm_config_set_in_shift(&config, false, false, 32);
    pio_sm_init(pio0, count, SHOW, &config);
    /* The pull-ups need a moment. */
    busy_wait_at_least_cycles(2500);
    pio_sm_exec(pio0, count, pio_encode_mov(pio_x, pio_pins));
    pio_sm_exec(pio0, count, pio_encode_set(pio_y, 0));
    pio_sm_set_enabled(pio0, count, true);
    reversed[count] = b < a;
    *encoder = count++;
    return true;
}

/* The FIFO's four entries are old; the fifth is pushed after this began. */
uint32_t encoders_count(uint8_t encoder) {
    uint32_t newest = 0;
    for (uint i = 0; i < 5; i++) {
        newest = pio_sm_get_blocking(pio0, encoder);
    }
    return reversed[encoder] ? 0 - newest : newest;
}

uint8_t encoders_take_skips(void) {
    uint8_t skips = pio0->irq & 0xf;
    if (skips != 0) {
        pio0->irq = skips;
    }
    return skips;
}
