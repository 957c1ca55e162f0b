/*
 * A complementary filter: tilt' = rate + (gravity's angle - tilt) / tau. An angle has 2^32 counts to a turn. It uses no
 * floats and nothing of 64 bits, whose routines an AVR image cannot have.
 */
#ifndef TILT_H
#define TILT_H

#include <stdbool.h>
#include <stdint.h>

/* The longest period, in microseconds. */
#define TILT_LONGEST_PERIOD 100000UL

typedef struct {
    uint32_t gain;  /* counts of angle for a count of rate over a period, times 256 */
    int32_t lag;    /* tau in periods */
} tilt_constants;

typedef struct {
    bool started;
    int16_t last_rate;
    uint32_t angle;
} tilt_filter;

/* The gyroscope's full scale is 250 << range degrees a second, and tau is in tenths of a second. */
tilt_constants tilt_prepare(uint32_t period_micros, uint8_t range, uint8_t tau);

/* Takes the specific force along the axes that see sin(tilt) and cos(tilt) of gravity. */
uint32_t tilt_of_gravity(int32_t sine, int32_t cosine);

uint32_t tilt_update(tilt_filter *filter, const tilt_constants *constants, int16_t rate, uint32_t seen);

#endif
