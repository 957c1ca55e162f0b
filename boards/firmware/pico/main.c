/* The firmware for the Raspberry Pi Pico. The host assigns the pins, so one image serves every plant. */
#include <hardware/sync.h>

#include "channels.h"
#include "heartbeat.h"
#include "link.h"
#include "switches.h"
#include "ticker.h"

int main(void) {
    if (heartbeat_begin()) {
        description.flags |= EL_RESET_BY_WATCHDOG;
    }
    channels_begin();
    ticker_begin();
    link_begin();
    el_begin(&description);
    for (;;) {
        uint32_t readings[EL_CHANNELS];
        heartbeat_feed();
        bool sampled = channels_take_sample(readings);
        switches_poll();
        if (sampled) {
            el_send_sample(readings);
        }
        /* Any interrupt since the last WFE makes this one return at once. */
        if (!link_poll()) {
            __wfe();
        }
    }
}
