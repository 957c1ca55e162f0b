/* Timer 1 as the loop's clock. It supplies el_port_set_period and el_port_run_timer. */
#include <avr/interrupt.h>

#include "channels.h"
#include "encoders.h"
#include "i2c_sensors.h"

#define NANOS_PER_SECOND 1000000000UL
#define NANOS_PER_MILLISECOND 1000000UL
#define CYCLES_PER_MILLISECOND (F_CPU / 1000UL)
#define CYCLES_PER_MICROSECOND (F_CPU / 1000000UL)

/* Beyond this, a period is several laps of the timer. */
#define LONGEST_LAP_SECONDS 4

/* What the board needs in a period besides its conversions: 200 us. */
#define WORK_CYCLES (200 * CYCLES_PER_MICROSECOND)

static const uint8_t DIVISOR_BITS[] = {0, 3, 6, 8, 10};

static uint8_t clock_select;
static uint16_t top;
static uint16_t laps;
static volatile uint16_t laps_left;

/* These two go by milliseconds to stay in 32 bits: the library's 64-bit routines use the registers of layout.h. */
static uint32_t cycles_per_lap(const el_period *period) {
    uint32_t millis = period->seconds * 1000UL + period->nanoseconds / NANOS_PER_MILLISECOND;
    uint32_t rest = (period->nanoseconds % NANOS_PER_MILLISECOND * CYCLES_PER_MICROSECOND + 500) / 1000;
    return millis / laps * CYCLES_PER_MILLISECOND + (millis % laps * CYCLES_PER_MILLISECOND + rest) / laps;
}

static el_period period_of(uint32_t lap_cycles) {
    uint32_t rest = lap_cycles % CYCLES_PER_MILLISECOND * laps;
    uint32_t millis = lap_cycles / CYCLES_PER_MILLISECOND * laps + rest / CYCLES_PER_MILLISECOND;
    uint32_t nanos = rest % CYCLES_PER_MILLISECOND * 1000 / CYCLES_PER_MICROSECOND;
    return (el_period){(uint16_t)(millis / 1000), millis % 1000 * NANOS_PER_MILLISECOND + nanos};
}

bool el_port_set_period(el_period *period) {
    if (period->nanoseconds >= NANOS_PER_SECOND) {
        return false;
    }
    laps = (uint16_t)(period->seconds / LONGEST_LAP_SECONDS + 1);
    uint32_t cycles = cycles_per_lap(period);
    uint32_t shortest = channels_prepare(cycles) + WORK_CYCLES;
    bool feasible = cycles >= shortest;
    cycles = feasible ? cycles : shortest;

    uint8_t choice = 0;
    while (choice < sizeof DIVISOR_BITS - 1 && cycles >> DIVISOR_BITS[choice] >= UINT16_MAX) {
        choice++;
    }
    uint8_t bits = DIVISOR_BITS[choice];
    uint32_t counts = (cycles + (1UL << bits >> 1)) >> bits;
    clock_select = (uint8_t)(choice + 1);
    top = (uint16_t)(counts - 1);

    *period = period_of(counts << bits);
    return i2c_sensors_set_period(laps > 1 ? UINT32_MAX / 2 : cycles / CYCLES_PER_MICROSECOND) && feasible;
}

void el_port_run_timer(bool running) {
    TIMSK1 = 0;
    TCCR1B = 0;
    encoders_run(running);
    if (running) {
        laps_left = laps;
        TCCR1A = 0;
        TCCR1B = (uint8_t)(_BV(WGM12) | clock_select);
        OCR1A = top;
        TCNT1 = 0;
        TIFR1 = _BV(OCF1A);
        TIMSK1 = _BV(OCIE1A);
    }
}

/* Sampling comes first, so that its instant does not depend on the command; edges cannot wait for it. */
ISR(TIMER1_COMPA_vect, ISR_NOBLOCK) {
    if (--laps_left == 0) {
        channels_start_sample();
        laps_left = laps;
        el_tick();
    }
}
