/* UART 0, on GP0 and GP1, at 1,000,000 baud. Its interrupt only wakes the main loop. */
#ifndef UART_H
#define UART_H

#include <stdint.h>

void uart_begin(void);

/* Queues a whole frame, or drops it if there is no room. */
void uart_send(const uint8_t *bytes, uint8_t length);

/* Sends what it can, and returns how many bytes it has read. */
uint32_t uart_exchange(uint8_t *into, uint32_t room);

#endif
