#include "tilt.h"

#define QUARTER_TURN 0x40000000UL
#define HALF_TURN 0x80000000UL
#define ONE 32768L

/* atan r for r from 0 to ONE, by Hastings's polynomial of degree 7, within 2e-4 rad. */
static uint32_t arctangent(int32_t r) {
    int32_t square = r * r >> 15;
    int32_t sum = 4793 + (-1278L * square >> 15);
    sum = -10524 + (sum * square >> 15);
    sum = 32742 + (sum * square >> 15);
    /* 2^32 / (2 pi) / ONE */
    return (uint32_t)((sum * r + ONE / 2) >> 15) * 20861UL;
}

uint32_t tilt_of_gravity(int32_t sine, int32_t cosine) {
    uint32_t y = (uint32_t)(sine < 0 ? -sine : sine);
    uint32_t x = (uint32_t)(cosine < 0 ? -cosine : cosine);
    if (x == 0 && y == 0) {
        return 0;
    }
    uint32_t angle = y <= x ? arctangent((int32_t)((y << 15) / x)) : QUARTER_TURN - arctangent((int32_t)((x << 15) / y));
    angle = cosine < 0 ? HALF_TURN - angle : angle;
    return sine < 0 ? 0 - angle : angle;
}

tilt_constants tilt_prepare(uint32_t period_micros, uint8_t range, uint8_t tau) {
    uint32_t lag = (tau * 100000UL + period_micros / 2) / period_micros;
    /* 250 / 32768 / 360 * 2^32 * 256 / 1e6 = 23.302 */
    tilt_constants constants = {period_micros * 23302UL / 1000 << range, lag < 1 ? 1 : (int32_t)lag};
    return constants;
}

uint32_t tilt_update(tilt_filter *filter, const tilt_constants *constants, int16_t rate, uint32_t seen) {
    if (filter->started) {
        /* The trapezoidal rule. The product is taken in two parts, and whole turns overflow harmlessly. */
        int32_t twice = (int32_t)rate + filter->last_rate;
        filter->angle += (uint32_t)twice * (constants->gain >> 9) + (uint32_t)(twice * (int32_t)(constants->gain & 511) / 512);
        filter->angle += (uint32_t)((int32_t)(seen - filter->angle) / constants->lag);
    } else {
        filter->angle = seen;
    }
    filter->started = true;
    filter->last_rate = rate;
    return filter->angle;
}
