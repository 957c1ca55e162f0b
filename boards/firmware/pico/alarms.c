#include "alarms.h"

void alarms_attach(alarm which, irq_handler_t handler) {
    irq_set_exclusive_handler(TIMER_IRQ_0 + which, handler);
    irq_set_priority(TIMER_IRQ_0 + which, which == HEARTBEAT_ALARM ? HEARTBEAT_PRIORITY : LOOP_PRIORITY);
    hw_set_bits(&timer_hw->inte, 1u << which);
    irq_set_enabled(TIMER_IRQ_0 + which, true);
}

void alarms_cancel(alarm which) {
    timer_hw->armed = 1u << which;
    hw_clear_bits(&timer_hw->intf, 1u << which);
    timer_hw->intr = 1u << which;
    irq_clear(TIMER_IRQ_0 + which);
}

/* The hardware fires only on equality, so an alarm that is set late would come 71 minutes later. */
void alarms_set(alarm which, uint32_t when) {
    alarms_cancel(which);
    timer_hw->alarm[which] = when;
    if ((int32_t)(when - time_us_32()) <= 0 && (timer_hw->armed >> which & 1) != 0) {
        hw_set_bits(&timer_hw->intf, 1u << which);
    }
}
