#include <simavr/avr_ioport.h>
#include <stdio.h>
#include <stdlib.h>

#include "emulator.h"

enum { TWBR = 0xb8, TWSR = 0xb9, TWDR = 0xbb, TWCR = 0xbc };
enum { TWINT = 0x80, TWEA = 0x40, TWSTA = 0x20, TWSTO = 0x10, TWEN = 0x04, TWIE = 0x01 };

/* The codes of TWSR. One that is not acknowledged is 8 more. */
enum { STARTED = 0x08, RESTARTED = 0x10, TO_WRITE = 0x18, WRITTEN = 0x28, LOST = 0x38, TO_READ = 0x40, READ = 0x50 };
enum { NOT_ACKNOWLEDGED = 8, NO_STATE = 0xf8 };

#define LONGEST_READ 16

static struct {
    bus_fault fault;
    unsigned pulses;
    bool clock_is_low;
    cycles done; /* NEVER while nothing is under way */
    uint8_t status;
    uint8_t bytes[LONGEST_READ];
    unsigned next;
} bus;

static bool address(uint8_t byte) {
    char line[128];
    printf("? %llu %d %d\n", (unsigned long long)avr->cycle, byte >> 1, byte & 1);
    fflush(stdout);
    if (fgets(line, sizeof line, stdin) == NULL) {
        exit(0);
    }
    char *rest = line;
    bool acknowledged = strtol(rest, &rest, 10) != 0;
    for (unsigned i = 0; i < LONGEST_READ; i++) {
        bus.bytes[i] = (uint8_t)strtol(rest, &rest, 10);
    }
    bus.next = 0;
    return acknowledged;
}

/* Returns the status after what TWCR asks for. */
static uint8_t carry_out(uint8_t control) {
    if ((control & TWSTA) != 0) {
        return bus.status == NO_STATE ? STARTED : RESTARTED;
    }
    if (bus.fault != BUS_FREE) {
        return LOST;
    }
    switch (bus.status) {
        case STARTED:
        case RESTARTED:
            return (uint8_t)(((avr->data[TWDR] & 1) != 0 ? TO_READ : TO_WRITE) + (address(avr->data[TWDR]) ? 0 : NOT_ACKNOWLEDGED));
        case TO_WRITE:
        case WRITTEN:
            printf("! %u\n", avr->data[TWDR]);
            return WRITTEN;
        case TO_READ:
        case READ:
            avr->data[TWDR] = bus.bytes[bus.next++ % LONGEST_READ];
            return (control & TWEA) != 0 ? READ : READ + NOT_ACKNOWLEDGED;
        default:
            exit(3);
    }
}

/* A start waits for a free bus, and everything for SCL. */
static uint8_t read_control(avr_t *chip, avr_io_addr_t at, void *unused) {
    (void)chip, (void)at, (void)unused;
    uint8_t control = avr->data[TWCR];
    bool held = bus.fault == BUS_SCL_LOW || (bus.fault != BUS_FREE && (control & (TWSTA | TWSTO)) != 0);
    if (avr->cycle >= bus.done && !held) {
        bus.done = NEVER;
        bus.status = (control & TWSTO) != 0 ? NO_STATE : carry_out(control);
        avr->data[TWSR] = (uint8_t)(bus.status | (avr->data[TWSR] & 3));
        avr->data[TWCR] = (control & TWSTO) != 0 ? control & ~TWSTO : control | TWINT;
    }
    return avr->data[TWCR];
}

static void write_control(avr_t *chip, avr_io_addr_t at, uint8_t value, void *unused) {
    (void)chip, (void)at, (void)unused;
    if ((value & TWEN) == 0) {
        twi_reset();
    } else if ((value & TWIE) != 0 || bus.done != NEVER) {
        exit(3);
    } else if ((value & TWINT) != 0) {
        cycles clock = 16 + ((cycles)avr->data[TWBR] << (1 + 2 * (avr->data[TWSR] & 3)));
        bus.done = avr->cycle + clock * ((value & (TWSTA | TWSTO)) != 0 ? 1 : 9);
        avr->data[TWCR] = value & ~TWINT;
    }
}

/* A chip that is in mid-byte lets go after nine pulses. */
static void on_directions(avr_irq_t *irq, uint32_t directions, void *unused) {
    (void)irq, (void)unused;
    bool low = (directions & (is_mega ? 0x01 : 0x20)) != 0 && (avr->data[TWCR] & TWEN) == 0;
    bus.pulses += bus.clock_is_low && !low;
    bus.clock_is_low = low;
    bus.fault = bus.fault == BUS_IN_MID_BYTE && bus.pulses >= 9 ? BUS_FREE : bus.fault;
}

void twi_create(void) {
    chip_hook(TWCR, read_control, write_control);
    chip_hook(TWDR, NULL, NULL);
    chip_hook(TWSR, NULL, NULL);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(is_mega ? 'D' : 'C'), IOPORT_IRQ_DIRECTION_ALL),
                            on_directions, NULL);
    twi_reset();
}

void twi_reset(void) {
    bus.done = NEVER;
    bus.status = NO_STATE;
    avr->data[TWCR] = 0;
}

void twi_stick(bus_fault fault) {
    bus.fault = fault;
    bus.pulses = 0;
}
