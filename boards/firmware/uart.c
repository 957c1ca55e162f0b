#include "uart.h"

#include <avr/interrupt.h>

#include "chip.h"
#include "eigenloop_core.h"

#define LISTENING (_BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0))

/* The indices wrap by themselves. Each has one writer. */
typedef struct {
    uint8_t bytes[256];
    uint8_t head;
    uint8_t tail;
} queue;

static volatile queue received;
static volatile queue to_send;

void uart_begin(void) {
    UCSR0A = _BV(U2X0);
    UBRR0 = (F_CPU / 4 / BAUD - 1) / 2;
    UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
    UCSR0B = LISTENING;
}

bool uart_take(uint8_t *byte) {
    uint8_t tail = received.tail;
    if (tail == received.head) {
        return false;
    }
    *byte = received.bytes[tail];
    received.tail = (uint8_t)(tail + 1);
    return true;
}

void el_port_send(const uint8_t *bytes, uint8_t length) {
    uint8_t head = to_send.head;
    if ((uint8_t)(to_send.tail - head - 1) < length) {
        return;
    }
    for (uint8_t i = 0; i < length; i++) {
        to_send.bytes[head++] = bytes[i];
    }
    to_send.head = head;
    UCSR0B = LISTENING | _BV(UDRIE0);
}

ISR(RECEIVED_vect) {
    uint8_t head = received.head;
    received.bytes[head++] = UDR0;
    if (head != received.tail) {
        received.head = head;
    }
}

ISR(READY_TO_SEND_vect) {
    uint8_t tail = to_send.tail;
    if (tail == to_send.head) {
        UCSR0B = LISTENING;
    } else {
        UDR0 = to_send.bytes[tail];
        to_send.tail = (uint8_t)(tail + 1);
    }
}
