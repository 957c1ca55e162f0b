/*
 * The core on the host, under a script from stdin: "r" and a byte to receive; "t" and three 32-bit readings to tick and
 * sample; "s" and a byte for the emergency stop; "q" to print, in hex, what has been sent and then the three outputs.
 */
#include <inttypes.h>
#include <stdio.h>

#include "eigenloop_core.h"

static const el_board board = {"scripted", 0, 3, 3, {EL_INT16, EL_INT32, EL_FLOAT32}, {EL_INT16, EL_INT32, EL_FLOAT32}};
static uint32_t outputs[3];

void el_port_send(const uint8_t *bytes, uint8_t length) {
    for (uint8_t i = 0; i < length; i++) {
        printf("%02x", bytes[i]);
    }
}

void el_port_write(uint8_t actuator, uint32_t value) {
    outputs[actuator] = value;
}

bool el_port_set_period(el_period *period) {
    return period->seconds > 0 || period->nanoseconds > 0;
}

void el_port_run_timer(bool running) {
    (void)running;
}

uint8_t el_port_assign_pins(const uint8_t *entries, uint8_t count) {
    (void)entries;
    return count;
}

int main(void) {
    el_begin(&board);
    for (int step = getchar(); step != EOF; step = getchar()) {
        uint32_t readings[3];
        if (step == 'r') {
            el_receive((uint8_t)getchar());
        } else if (step == 's') {
            el_emergency_stop(getchar() != 0);
        } else if (step == 't' && fread(readings, sizeof readings, 1, stdin) == 1) {
            el_tick();
            el_send_sample(readings);
        } else {
            printf(" %08" PRIx32 " %08" PRIx32 " %08" PRIx32 "\n", outputs[0], outputs[1], outputs[2]);
        }
    }
    return 0;
}
