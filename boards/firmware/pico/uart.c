#include "uart.h"

#include <hardware/gpio.h>
#include <hardware/irq.h>
#include <hardware/uart.h>

#define BAUD 1000000
#define TX_PIN 0
#define RX_PIN 1
#define QUEUE 128

static uint8_t queue[QUEUE];
static uint32_t head;
static uint32_t tail;

static void on_interrupt(void) {
    uart0_hw->imsc = 0;
}

void uart_begin(void) {
    uart_init(uart0, BAUD);
    /* It wakes at 4 bytes received, or 32 bits after fewer, and when 16 are left to send. */
    uart0_hw->ifls = 2 << UART_UARTIFLS_TXIFLSEL_LSB;
    gpio_pull_up(RX_PIN);
    gpio_set_function(TX_PIN, GPIO_FUNC_UART);
    gpio_set_function(RX_PIN, GPIO_FUNC_UART);
    irq_set_exclusive_handler(UART0_IRQ, on_interrupt);
    irq_set_enabled(UART0_IRQ, true);
}

static void transmit(void) {
    while (tail != head && uart_is_writable(uart0)) {
        uart0_hw->dr = queue[tail++ % QUEUE];
    }
}

void uart_send(const uint8_t *bytes, uint8_t length) {
    if (head - tail + length <= QUEUE) {
        for (uint i = 0; i < length; i++) {
            queue[head++ % QUEUE] = bytes[i];
        }
        transmit();
    }
}

uint32_t uart_exchange(uint8_t *into, uint32_t room) {
    uint32_t count = 0;
    transmit();
    while (count < room && uart_is_readable(uart0)) {
        into[count++] = (uint8_t)uart0_hw->dr;
    }
    uart0_hw->imsc = UART_UARTIMSC_RXIM_BITS | UART_UARTIMSC_RTIM_BITS | (tail != head ? UART_UARTIMSC_TXIM_BITS : 0);
    return count;
}
