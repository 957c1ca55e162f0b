#include <math.h>
#include <simavr/avr_ioport.h>
#include <stdlib.h>
#include <string.h>

#include "emulator.h"

enum { PCIFR = 0x3b, PCICR = 0x68, PCMSK0 = 0x6b };

/* A to L. There is no port I. */
#define PORTS 12
#define WAYPOINTS 256
#define CHATTERS 8

typedef struct {
    cycles when;
    double counts;
} waypoint;

typedef struct {
    unsigned a;
    unsigned b;
    long long count;
    waypoint path[WAYPOINTS]; /* the first is in the past */
    unsigned length;
    unsigned leg; /* the waypoint that the next edge comes before */
    cycles due;
    int direction;
} encoder;

typedef struct {
    unsigned pin;
    cycles interval;
    cycles until;
    cycles due;
} chatter;

cycles pins_due = NEVER;

static uint8_t driven[PORTS];
static uint8_t levels[PORTS];
static uint8_t inverted[PORTS];
static encoder encoders[ENCODERS];
static struct {
    bool present;
    unsigned pin;
    bool active_high;
    long long count;
} homes[ENCODERS];
static chatter chatters[CHATTERS];

static uint16_t address_of(unsigned port) {
    return (uint16_t)(port < 7 ? 0x20 + 3 * port : 0x100 + 3 * (port == 7 ? 0 : port - 8));
}

static unsigned first_vector(void) {
    return is_mega ? 9 : 3;
}

/* Returns the number of the port's pin-change interrupt, or -1. */
static int group_of(unsigned port) {
    return is_mega ? (port == 1 ? 0 : port == 10 ? 2 : -1) : (int)port - 1;
}

static void settle(void) {
    for (unsigned group = 0; group < 3; group++) {
        chip_request(first_vector() + group, ((avr->data[PCIFR] & avr->data[PCICR]) >> group & 1) != 0);
    }
}

/* An input that nothing drives follows its pull-up. */
static uint8_t read_levels(avr_t *chip, avr_io_addr_t address, void *unused) {
    (void)chip, (void)unused;
    unsigned port = address < 0x100 ? (address - 0x20U) / 3 : address == 0x100 ? 7 : 8 + (address - 0x100U) / 3;
    uint8_t outside = driven[port] & ~avr->data[address + 1];
    return (uint8_t)(((levels[port] ^ inverted[port]) & outside) | (avr->data[address + 2] & ~outside));
}

static void write_register(avr_t *chip, avr_io_addr_t address, uint8_t value, void *unused) {
    (void)chip, (void)unused;
    avr->data[address] = address == PCIFR ? avr->data[PCIFR] & ~value : value;
    settle();
}

static void flip(uint8_t *bits, unsigned pin) {
    int group = group_of(pin / 8);
    bits[pin / 8] ^= (uint8_t)(1 << pin % 8);
    if (group >= 0 && (avr->data[PCMSK0 + group] >> pin % 8 & 1) != 0) {
        avr->data[PCIFR] |= (uint8_t)(1 << group);
        settle();
    }
}

void pins_set(unsigned pin, bool high) {
    driven[pin / 8] |= (uint8_t)(1 << pin % 8);
    if ((levels[pin / 8] >> pin % 8 & 1) != high) {
        flip(levels, pin);
    }
}

/* A and B go through 00, 10, 11, 01 as the count rises. */
static void show(const encoder *e) {
    pins_set(e->a, ((e->count + 1) & 2) != 0);
    pins_set(e->b, (e->count & 2) != 0);
    if (homes[e - encoders].present) {
        pins_set(homes[e - encoders].pin, (e->count <= homes[e - encoders].count) == homes[e - encoders].active_high);
    }
}

/* The next edge is where the path is half a count from the present one. */
static void plan_edge(encoder *e) {
    e->due = NEVER;
    for (unsigned i = e->leg; i < e->length && e->due == NEVER; i++) {
        waypoint from = e->path[i - 1];
        waypoint to = e->path[i];
        e->direction = to.counts > from.counts ? 1 : -1;
        double edge = (double)e->count + 0.5 * e->direction;
        if ((to.counts - edge) * e->direction > 0 && to.counts != from.counts) {
            double share = fmax(0, (edge - from.counts) / (to.counts - from.counts));
            e->due = from.when + (cycles)ceil(share * (double)(to.when - from.when));
            e->leg = i;
        }
    }
}

static void find_due(void) {
    pins_due = NEVER;
    for (unsigned i = 0; i < ENCODERS; i++) {
        pins_due = encoders[i].length > 0 && encoders[i].due < pins_due ? encoders[i].due : pins_due;
    }
    for (unsigned i = 0; i < CHATTERS; i++) {
        pins_due = chatters[i].interval > 0 && chatters[i].due < pins_due ? chatters[i].due : pins_due;
    }
}

void pins_update(void) {
    for (unsigned i = 0; i < ENCODERS; i++) {
        encoder *e = &encoders[i];
        if (e->length > 0 && e->due == pins_due) {
            e->count += e->direction;
            show(e);
            plan_edge(e);
        }
    }
    for (unsigned i = 0; i < CHATTERS; i++) {
        chatter *c = &chatters[i];
        if (c->interval > 0 && c->due == pins_due) {
            flip(inverted, c->pin);
            c->due += c->interval;
            c->interval = c->due > c->until && (inverted[c->pin / 8] >> c->pin % 8 & 1) == 0 ? 0 : c->interval;
        }
    }
    find_due();
}

void pins_chatter(unsigned pin, cycles interval, cycles until) {
    chatter *slot = NULL;
    for (unsigned i = 0; i < CHATTERS; i++) {
        bool in_use = chatters[i].interval > 0;
        slot = (in_use && chatters[i].pin == pin) || (!in_use && slot == NULL) ? &chatters[i] : slot;
    }
    if (slot == NULL) {
        exit(4);
    }
    *slot = (chatter){pin, interval, until, avr->cycle + interval};
    find_due();
}

void pins_place_encoder(unsigned index, unsigned a, unsigned b) {
    encoders[index] = (encoder){a, b, 0, {{avr->cycle, 0}}, 1, 1, NEVER, 0};
    show(&encoders[index]);
    find_due();
}

void pins_place_home(unsigned index, unsigned pin, bool active_high, long long count) {
    homes[index].present = true;
    homes[index].pin = pin;
    homes[index].active_high = active_high;
    homes[index].count = count;
    show(&encoders[index]);
}

static double position_now(const encoder *e) {
    for (unsigned i = 1; i < e->length; i++) {
        waypoint from = e->path[i - 1];
        waypoint to = e->path[i];
        if (to.when > avr->cycle) {
            double share = (double)(avr->cycle - from.when) / (double)(to.when - from.when);
            return from.counts + share * (to.counts - from.counts);
        }
    }
    return e->path[e->length - 1].counts;
}

void pins_move_encoder(unsigned index, cycles when, double counts) {
    encoder *e = &encoders[index];
    waypoint path[WAYPOINTS] = {{avr->cycle, position_now(e)}};
    unsigned length = 1;
    for (unsigned i = 0; i < e->length; i++) {
        if (e->path[i].when > avr->cycle && e->path[i].when < when) {
            path[length++] = e->path[i];
        }
    }
    if (length == WAYPOINTS || when <= avr->cycle) {
        exit(4);
    }
    path[length++] = (waypoint){when, counts};
    for (e->length = 0; e->length < length; e->length++) {
        e->path[e->length] = path[e->length];
    }
    e->leg = 1;
    plan_edge(e);
    find_due();
}

void pins_create(void) {
    for (unsigned port = is_mega ? 0 : 1; port < (is_mega ? PORTS : 4); port++) {
        if (port != 8) {
            avr->io[AVR_DATA_TO_IO(address_of(port))].r.c = read_levels;
        }
    }
    chip_hook(PCIFR, NULL, write_register);
    chip_hook(PCICR, NULL, write_register);
    /* simavr must not set the flags as well. */
    for (avr_io_t *io = avr->io_port; io != NULL; io = io->next) {
        if (strcmp(io->kind, "port") == 0) {
            ((avr_ioport_t *)io)->r_pcint = 0;
        }
    }
    settle();
}

void pins_entered(unsigned vector) {
    if (vector - first_vector() < 3) {
        avr->data[PCIFR] &= (uint8_t)~(1 << (vector - first_vector()));
        settle();
    }
}
