/* The least that a host can do: read a sample, multiply, and answer, at 1 kHz. Usage: loop PORT ORDER */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "eigenloop_core.h"
#include "eigenloop_frame.h"
#include "law.h"

#define CHANNELS 5
#define LARGEST (CHANNELS + 64)

static int port;
static double m[LARGEST * LARGEST];
static double in[LARGEST];
static double out[LARGEST];

void el_port_send(const uint8_t *bytes, uint8_t length) {
    if (write(port, bytes, length) < 0) {
        exit(0);
    }
}

static void put32(uint32_t value) {
    el_put16((uint16_t)value);
    el_put16((uint16_t)(value >> 16));
}

static void configure(void) {
    el_frame_begin(0x03, 1);
    el_put16(0);
    put32(1000000);
    el_put8(1);
    el_put16(100);
    for (int list = 0; list < 2; list++) {
        el_put8(CHANNELS);
        for (uint8_t i = 0; i < CHANNELS; i++) {
            el_put8(i);
            if (list == 1) {
                put32(0);
            }
        }
    }
    el_frame_send(true);
}

static void answer(int size) {
    union {
        float number;
        uint32_t bits;
    } value;
    uint16_t tick = el_take16();
    el_take32();
    el_take8();
    for (int i = 0; i < CHANNELS; i++) {
        value.bits = el_take32();
        in[i] = value.number;
    }
    step(CHANNELS, size, m, in, out);
    el_frame_begin(0x04, (uint16_t)(tick + 1));
    el_put8(1);
    for (int i = 0; i < CHANNELS; i++) {
        value.number = (float)out[i];
        put32(value.bits);
    }
    el_frame_send(false);
    /* As in the daemon, z moves on after the command has gone. */
    step(size - CHANNELS, size, &m[CHANNELS * size], in, out);
    memcpy(&in[CHANNELS], out, (size_t)(size - CHANNELS) * sizeof *out);
}

int main(int argc, char **argv) {
    if (argc != 3) {
        return 2;
    }
    int size = CHANNELS + atoi(argv[2]);
    for (int i = 0; i < size * size; i++) {
        m[i] = 0.02 * drand48();
    }
    mlockall(MCL_CURRENT);
    port = open(argv[1], O_RDWR | O_NOCTTY);
    configure();
    uint8_t bytes[256];
    for (ssize_t count; (count = read(port, bytes, sizeof bytes)) > 0;) {
        for (ssize_t i = 0; i < count; i++) {
            if (el_frame_feed(bytes[i]) && el_take8() == 0x84) {
                answer(size);
            }
        }
    }
    return 0;
}
