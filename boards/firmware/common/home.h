/* A count with a home switch. It reads twice the count, plus 1 while that is from where the switch first became active. */
#ifndef HOME_H
#define HOME_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    volatile enum { HOME_LOST, HOME_MET, HOME_TAKEN } stage;
    uint32_t met_at;
    uint32_t origin;
} home;

static inline void home_meet(home *h, uint32_t count) {
    if (h->stage == HOME_LOST) {
        h->met_at = count;
        h->stage = HOME_MET;
    }
}

/* A count must not jump under a loop that is driving, so a home that is met then is taken afterwards. */
static inline uint32_t home_reading(home *h, uint32_t count, bool driving) {
    if (h->stage == HOME_MET && !driving) {
        h->origin = h->met_at;
        h->stage = HOME_TAKEN;
    }
    return 2 * (count - h->origin) + (h->stage == HOME_TAKEN);
}

#endif
