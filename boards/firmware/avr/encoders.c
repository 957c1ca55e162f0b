#include "encoders.h"

#include <avr/interrupt.h>
#include <string.h>

#include "eigenloop_core.h"
#include "layout.h"

#define MAX_ENCODERS 4
#define EVERY_PORT (_BV(PCIE0) | _BV(PCIE1) | _BV(PCIE2))

/* The most that a byte's difference can show. */
#define EDGES_PER_PASS 127

/* The totals are brought up to date once this many have come, which spares the passes in between. */
#define EDGES_PER_UPDATE 8

#define READ(register_, into) __asm__ __volatile__("mov %0, " NAME_OF(register_) : "=r"(into))
#define WRITE(register_, value) __asm__ __volatile__("mov " NAME_OF(register_) ", %0" ::"r"((uint8_t)(value)))

typedef union {
    uint32_t all;
    uint8_t each[MAX_ENCODERS];
} low_bytes;

void encoders_take_phases(void);

static struct {
    uint8_t count;
    uint8_t sensor[MAX_ENCODERS];
    uint32_t total[MAX_ENCODERS]; /* its low byte is the interrupt's, as last seen */
    bool running;
    bool overloaded;
    uint8_t skipped; /* as SKIPPED, until it has been reported */
    uint8_t losses;
} encoders;

static volatile low_bytes latched;
static volatile bool is_latched;

static inline __attribute__((always_inline)) uint32_t read_counts(void) {
    uint32_t counts;
    __asm__ __volatile__("movw %A0, " NAME_OF(COUNT_0) "\n\tmovw %C0, " NAME_OF(COUNT_2) : "=r"(counts));
    return counts;
}

/* A pin's level turns the phase's low bit if it is A, and both bits if it is B. */
static bool add_pin(const digital_pin *pin, uint8_t bits) {
    change_port port;
    if (!chip_change_port(pin, &port)) {
        return false;
    }
    *port.mask |= pin->mask;
    for (uint16_t levels = 0; levels < port.entries; levels++) {
        pages[port.phases + levels] ^= (levels & pin->mask) != 0 ? bits : 0;
    }
    return true;
}

void encoders_forget(void) {
    encoders_run(false);
    PCMSK0 = PCMSK1 = PCMSK2 = 0;
    memset((void *)&pages[PHASES_B], 0, PAGES_SIZE - PHASES_B);
    memset(&encoders, 0, sizeof encoders);
}

bool encoders_add(const digital_pin *a, const digital_pin *b, uint8_t sensor) {
    uint8_t shift = (uint8_t)(2 * encoders.count);
    if (encoders.count == MAX_ENCODERS || !add_pin(a, (uint8_t)(1 << shift)) || !add_pin(b, (uint8_t)(3 << shift))) {
        return false;
    }
    encoders.sensor[encoders.count++] = sensor;
    return true;
}

void encoders_run(bool running) {
    PCICR = 0;
    encoders.running = running && encoders.count > 0;
    encoders.overloaded = false;
    encoders.skipped = 0;
    is_latched = false;
    if (encoders.running) {
        low_bytes counts = {read_counts()};
        for (uint8_t i = 0; i < encoders.count; i++) {
            encoders.total[i] += (uint8_t)(counts.each[i] - (uint8_t)encoders.total[i]);
        }
        WRITE(TWO, 2);
        WRITE(SKIPPED, 0);
        WRITE(EDGES_LEFT, EDGES_PER_PASS);
        cli();
        encoders_take_phases();
        PCICR = EVERY_PORT;
        sei();
    }
}

void encoders_latch(void) {
    latched.all = read_counts();
    is_latched = encoders.running;
}

bool encoders_pending(void) {
    return is_latched;
}

static uint32_t extend(uint8_t index, uint8_t low) {
    uint32_t total = encoders.total[index];
    return total + (uint32_t)(int8_t)(low - (uint8_t)total);
}

bool encoders_has(uint8_t sensor) {
    return memchr(encoders.sensor, sensor, encoders.count) != NULL;
}

uint32_t encoders_count(uint8_t sensor) {
    uint8_t index = (uint8_t)((uint8_t *)memchr(encoders.sensor, sensor, encoders.count) - encoders.sensor);
    low_bytes counts = {read_counts()};
    return extend(index, counts.each[index]);
}

uint8_t encoders_take_losses(void) {
    uint8_t losses = encoders.running ? encoders.losses : UINT8_MAX;
    encoders.losses = 0;
    return losses;
}

/* After an overload, counting starts again once the host has heard of it. */
static void report_losses(void) {
    if (PCICR == 0) {
        encoders.losses = UINT8_MAX;
        if (!encoders.overloaded) {
            encoders.overloaded = el_fault(EL_OVERLOAD);
        } else if (!el_is_faulted()) {
            encoders_run(true);
        }
        return;
    }
    uint8_t bit = 1;
    for (uint8_t i = 0; i < encoders.count; i++, bit <<= 2) {
        encoders.losses |= (encoders.skipped & bit) != 0 ? (uint8_t)(1 << encoders.sensor[i]) : 0;
        if ((encoders.skipped & bit) != 0 && el_fault((uint8_t)(EL_SKIPPED + encoders.sensor[i]))) {
            encoders.skipped &= (uint8_t)~bit;
        }
    }
}

/*
 * Between two interrupts in a row the main loop gets one instruction, and lesser interrupts get none. A flag that is read
 * as set is served at once, so only then is it set at two reads running.
 */
static bool is_saturated(void) {
    uint8_t first = PCIFR;
    uint8_t second = PCIFR;
    return (first != 0 && second != 0) || (TIFR1 & _BV(OCF1A)) != 0;
}

void encoders_poll(volatile uint32_t *readings) {
    if (!encoders.running) {
        return;
    }
    if (is_latched) {
        is_latched = false;
        for (uint8_t i = 0; i < encoders.count; i++) {
            readings[encoders.sensor[i]] = extend(i, latched.each[i]);
        }
    }
    uint8_t left;
    READ(EDGES_LEFT, left);
    if (left < EDGES_PER_PASS - EDGES_PER_UPDATE && !is_saturated()) {
        cli();
        low_bytes counts = {read_counts()};
        WRITE(EDGES_LEFT, EDGES_PER_PASS);
        sei();
        for (uint8_t i = 0; i < encoders.count; i++) {
            encoders.total[i] = extend(i, counts.each[i]);
        }
    }
    uint8_t skipped;
    cli();
    READ(SKIPPED, skipped);
    WRITE(SKIPPED, 0);
    sei();
    encoders.skipped |= skipped & 0x55;
    if (encoders.skipped != 0 || PCICR == 0) {
        report_losses();
    }
}
