/* The firmware for Arduino's AVR boards. The host assigns the pins, so one image serves every plant. */
#include <avr/interrupt.h>
#include <avr/wdt.h>

#include "channels.h"
#include "uart.h"

#define HUNG 0x5e1fc0deUL

/* It outlasts a reset. The boot loader clears the chip's own record of why there was one. */
static volatile uint32_t last_words __attribute__((section(".noinit")));

/* After 32 ms without a sign of life the interrupt comes, and after as long again the reset. */
static void start_watchdog(void) {
    MCUSR = 0;
    wdt_enable(WDTO_30MS);
    WDTCSR |= _BV(WDIE);
}

ISR(WDT_vect) {
    el_abandon();
    last_words = HUNG;
    for (;;) {
    }
}

int main(void) {
    start_watchdog();
    if (last_words == HUNG) {
        description.flags |= EL_RESET_BY_WATCHDOG;
    }
    last_words = 0;
    uart_begin();
    sei();
    el_begin(&description);
    for (;;) {
        uint32_t readings[EL_CHANNELS];
        uint8_t byte;
        wdt_reset();
        el_emergency_stop(channels_stop_pressed());
        if (channels_take_sample(readings)) {
            el_send_sample(readings);
        } else if (uart_take(&byte)) {
            el_receive(byte);
        }
    }
}
