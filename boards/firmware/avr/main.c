/* The firmware for Arduino's AVR boards. The host assigns the pins, so one image serves every plant. */
#include <avr/interrupt.h>
#include <avr/wdt.h>

#include "channels.h"
#include "uart.h"

#define HUNG 0x5e1fc0deUL
#define BYTES_PER_PASS 4

/* It outlasts the start-up code. */
static volatile uint32_t last_words __attribute__((section(".noinit")));

/* After 32 ms without a sign of life the interrupt comes, and after as long again the reset. */
static void start_watchdog(void) {
    MCUSR = 0;
    wdt_enable(WDTO_30MS);
    WDTCSR |= _BV(WDIE);
}

/*
 * The program starts again without a reset, since an old Nano's boot loader never gets past one by the watchdog. The
 * reset is left for a hang that keeps even this from running.
 */
ISR(WDT_vect) {
    el_abandon();
    last_words = HUNG;
    __asm__ __volatile__("jmp 0");
}

/* A pass takes at most one frame, and few bytes, since the encoders need a pass every 127 edges. */
static void receive(void) {
    uint8_t byte = 1;
    for (uint8_t i = 0; i < BYTES_PER_PASS && byte != 0 && uart_take(&byte); i++) {
        el_receive(byte);
    }
}

int main(void) {
    start_watchdog();
    /* Without a reset, the timers and pins are as the program or the boot loader left them. */
    el_port_run_timer(false);
    channels_begin();
    if (last_words == HUNG) {
        description.flags |= EL_RESET_BY_WATCHDOG;
    }
    last_words = 0;
    uart_begin();
    sei();
    el_begin(&description);
    for (;;) {
        uint32_t readings[EL_CHANNELS];
        wdt_reset();
        if (channels_take_sample(readings)) {
            el_send_sample(readings);
        } else {
            receive();
        }
    }
}
