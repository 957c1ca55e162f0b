/*
 * Runs an AVR image under simavr, as lines on stdin say. Usage: emulator CHIP IMAGE.hex
 *
 *   a INPUT MILLIVOLTS           sets an analog input
 *   p CYCLES PORT BIT LEVEL      sets a pin, that many cycles from now
 *   u CYCLES BYTE                puts a byte on the serial line, that many cycles from now
 *   g CYCLES                     runs until a frame has been sent, or for that long; then prints the cycle, the spread
 *                                of the sampling instants in cycles, and the bytes that were sent, in hex
 *   m ADDRESS                    prints a register
 *   t CYCLES                     starts to measure the sampling instants against this period
 *   h                            hangs the main loop
 *   r                            resets the chip
 */
#include <simavr/avr_adc.h>
#include <simavr/avr_ioport.h>
#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_hex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define QUEUE 65536
#define INPUTS 16

typedef struct {
    avr_cycle_count_t due[QUEUE];
    int value[QUEUE];
    unsigned head;
    unsigned tail;
} queue;

static avr_t *avr;
static queue line;
static queue pins;
static int line_free;
static int frame_ended;
static int frame_started;
static char sent[2 * QUEUE];
static size_t sent_length;
static long long period;
static struct {
    long long first;
    long long earliest;
    long long latest;
} instants[INPUTS];

static void push(queue *q, long long cycles, int value) {
    if (q->head - q->tail < QUEUE) {
        q->due[q->head % QUEUE] = avr->cycle + (avr_cycle_count_t)cycles;
        q->value[q->head++ % QUEUE] = value;
    }
}

static int is_due(const queue *q) {
    return q->head != q->tail && q->due[q->tail % QUEUE] <= avr->cycle;
}

static void on_byte(avr_irq_t *irq, uint32_t value, void *unused) {
    (void)irq, (void)unused;
    if (sent_length + 3 < sizeof sent) {
        sent_length += (size_t)sprintf(&sent[sent_length], "%02x", (unsigned)(value & 0xff));
    }
    frame_ended |= value == 0 && frame_started;
    frame_started = value != 0;
}

static void on_flow(avr_irq_t *irq, uint32_t value, void *is_on) {
    (void)irq, (void)value;
    line_free = is_on != NULL;
}

static void on_conversion(avr_irq_t *irq, uint32_t value, void *unused) {
    (void)irq, (void)unused;
    avr_adc_mux_t mux;
    memcpy(&mux, &value, sizeof value);
    if (period > 0 && mux.src < INPUTS) {
        long long now = (long long)avr->cycle;
        if (instants[mux.src].first == 0) {
            instants[mux.src].first = now;
        }
        long long offset = (now - instants[mux.src].first + period / 2) % period - period / 2;
        instants[mux.src].earliest = offset < instants[mux.src].earliest ? offset : instants[mux.src].earliest;
        instants[mux.src].latest = offset > instants[mux.src].latest ? offset : instants[mux.src].latest;
    }
}

static avr_irq_t *uart(int index) {
    return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), index);
}

/* A level that is driven from outside wins over the pin's pull-up. */
static void set_pin(int code) {
    static avr_ioport_external_t driven[26];
    int port = code >> 8;
    int bit = code >> 1 & 7;
    avr_ioport_external_t *levels = &driven[port - 'A'];
    levels->name = port & 0x7f;
    levels->mask |= 1 << bit;
    levels->value = (levels->value & ~(1 << bit)) | (code & 1) << bit;
    avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(port), levels);
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), bit), code & 1);
}

static void run(long long cycles) {
    uint32_t flags = 0;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
    avr_irq_t *input = uart(UART_IRQ_INPUT);
    avr_cycle_count_t end = avr->cycle + (avr_cycle_count_t)cycles;
    frame_ended = 0;
    while (avr->cycle < end && !frame_ended) {
        if (line_free && is_due(&line)) {
            avr_raise_irq(input, (uint32_t)line.value[line.tail++ % QUEUE]);
        }
        if (is_due(&pins)) {
            set_pin(pins.value[pins.tail++ % QUEUE]);
        }
        if (avr_run(avr) == cpu_Crashed) {
            exit(3);
        }
    }
    long long spread = 0;
    for (int i = 0; i < INPUTS; i++) {
        spread = instants[i].latest - instants[i].earliest > spread ? instants[i].latest - instants[i].earliest : spread;
    }
    printf("= %llu %lld %.*s\n", (unsigned long long)avr->cycle, spread, (int)sent_length, sent);
    sent_length = 0;
}

/* Jumps to a jump to itself, from outside any interrupt. */
static void hang(void) {
    while (!avr->sreg[S_I] || avr->interrupts.running_ptr > 0) {
        avr_run(avr);
    }
    avr->pc = 0x7000;
    avr->flash[avr->pc] = 0xff;
    avr->flash[avr->pc + 1] = 0xcf;
}

static void obey(const char *command) {
    long long cycles = 0;
    int first = 0;
    int second = 0;
    char port = 0;
    if (sscanf(command, "a %d %d", &first, &second) == 2) {
        avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, first), (uint32_t)second);
    } else if (sscanf(command, "p %lld %c %d %d", &cycles, &port, &first, &second) == 4) {
        push(&pins, cycles, port << 8 | first << 1 | second);
    } else if (sscanf(command, "u %lld %d", &cycles, &first) == 2) {
        push(&line, cycles, first);
    } else if (sscanf(command, "g %lld", &cycles) == 1) {
        run(cycles);
    } else if (sscanf(command, "m %d", &first) == 1) {
        printf("= %d\n", avr->data[first]);
    } else if (sscanf(command, "t %lld", &period) == 1) {
        memset(instants, 0, sizeof instants);
    } else if (command[0] == 'h') {
        hang();
    } else if (command[0] == 'r') {
        avr_reset(avr);
        line.tail = line.head;
    }
    fflush(stdout);
}

int main(int argc, char **argv) {
    uint32_t size = 0;
    uint32_t start = 0;
    uint8_t *image = argc == 3 ? read_ihex_file(argv[2], &size, &start) : NULL;
    avr = image == NULL ? NULL : avr_make_mcu_by_name(argv[1]);
    if (avr == NULL || avr_init(avr) != 0 || start + size > avr->flashend) {
        return 2;
    }
    avr->frequency = 16000000;
    avr->vcc = avr->avcc = avr->aref = 5000;
    avr_loadcode(avr, image, size, start);
    line_free = 1;
    avr_irq_register_notify(uart(UART_IRQ_OUTPUT), on_byte, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XON), on_flow, &line_free);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), on_flow, NULL);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER), on_conversion, NULL);
    char command[64];
    while (fgets(command, sizeof command, stdin) != NULL) {
        obey(command);
    }
    return 0;
}
