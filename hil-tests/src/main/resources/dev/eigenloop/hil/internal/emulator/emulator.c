/*
 * Runs an AVR image, as lines on stdin say. Usage: emulator CHIP. Times are clock cycles from the start.
 *
 *   i FILE                  loads an image, and b FILE a boot loader
 *   l WAIT SILENCE          models a boot loader instead
 *   r SOURCE                holds the chip in reset: 1 without power, 2 by its pin; 0 lets it start
 *   a INPUT MILLIVOLTS      sets an analog input
 *   p PIN LEVEL             drives a pin
 *   n PIN INTERVAL UNTIL    makes a driven pin chatter
 *   e ENCODER A B           puts an encoder on two pins, at count 0
 *   w ENCODER WHEN COUNTS   adds a waypoint to its path
 *   y ENCODER PIN LEVEL COUNT   gives it a home switch, which is at that level while its count is COUNT or less
 *   j SDA SCL               says where the I2C bus is; an AVR has it in one place
 *   s FAULT                 sticks that bus, as bus_fault says
 *   u WHEN BYTE BIT         puts a byte on the serial line, with bits of that many cycles
 *   t PERIOD                starts to measure the sampling instants against this period
 *   h INTERRUPTS            hangs the program, with interrupts on (1) or off (0)
 *   m ADDRESS               adds a register to those that g prints
 *   g UNTIL FRAME           runs until then or, with 1, until a frame has been sent
 *
 * g prints one line: "=", the time, the last tick of timer 1, the resets, the serial port's overruns, the spread of the
 * sampling instants, a 1 for the port that never goes away, the registers, and the bytes that were sent.
 *
 * Before that, an address on I2C prints "? WHEN ADDRESS READING", and waits for a line: 1 if a chip acknowledges, and the 16
 * bytes that it has to be read. A byte that is written to that chip prints "! BYTE".
 */
#include "emulator.h"

#include <simavr/avr_adc.h>
#include <stdio.h>
#include <string.h>

#define INPUTS 16
#define REGISTERS 96

static long long period;
static struct {
    long long first;
    long long earliest;
    long long latest;
} instants[INPUTS];
static long long spread;
static uint16_t shown[REGISTERS];
static unsigned shown_count;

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
        long long width = instants[mux.src].latest - instants[mux.src].earliest;
        spread = width > spread ? width : spread;
    }
}

static void run(cycles until, bool to_frame) {
    usart_frame_ended = false;
    while (avr->cycle < until && !(to_frame && usart_frame_ended)) {
        chip_step();
        while (pins_due <= avr->cycle) {
            pins_update();
        }
        while (usart_due <= avr->cycle) {
            usart_update();
        }
    }
    printf("= %llu %llu %u %u %lld 1", (unsigned long long)avr->cycle, (unsigned long long)last_tick, resets,
           usart_overruns, spread);
    for (unsigned i = 0; i < shown_count; i++) {
        printf(" %u", avr->data[shown[i]]);
    }
    usart_print_sent();
    printf("\n");
    fflush(stdout);
}

static bool obey(char *line) {
    double n[4] = {0};
    line[strcspn(line, "\n")] = 0;
    (void)sscanf(&line[1], "%lf %lf %lf %lf", &n[0], &n[1], &n[2], &n[3]);
    switch (line[0]) {
        case 'i':
        case 'b':
            return chip_load(&line[2], line[0] == 'b');
        case 'l':
            chip_model_boot_loader((cycles)n[0], (cycles)n[1]);
            return true;
        case 'r':
            chip_hold((reset_source)n[0]);
            return true;
        case 'a':
            avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, (int)n[0]), (uint32_t)n[1]);
            return true;
        case 'p':
            pins_set((unsigned)n[0], n[1] != 0);
            return true;
        case 'n':
            pins_chatter((unsigned)n[0], (cycles)n[1], (cycles)n[2]);
            return true;
        case 'e':
            pins_place_encoder((unsigned)n[0], (unsigned)n[1], (unsigned)n[2]);
            return true;
        case 'w':
            pins_move_encoder((unsigned)n[0], (cycles)n[1], n[2]);
            return true;
        case 'y':
            pins_place_home((unsigned)n[0], (unsigned)n[1], n[2] != 0, (long long)n[3]);
            return true;
        case 'j':
            return true;
        case 's':
            twi_stick((bus_fault)n[0]);
            return true;
        case 'u':
            usart_feed((cycles)n[0], (uint8_t)n[1], n[2]);
            return true;
        case 't':
            period = (long long)n[0];
            memset(instants, 0, sizeof instants);
            return true;
        case 'h':
            chip_hang(n[0] != 0);
            return true;
        case 'm':
            shown[shown_count++ % REGISTERS] = (uint16_t)n[0];
            return shown_count <= REGISTERS;
        case 'g':
            run((cycles)n[0], n[1] != 0);
            return true;
        default:
            return false;
    }
}

int main(int argc, char **argv) {
    if (argc != 2 || !chip_create(argv[1])) {
        return 2;
    }
    usart_create();
    pins_create();
    twi_create();
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER), on_conversion, NULL);
    char line[4200];
    while (fgets(line, sizeof line, stdin) != NULL) {
        if (!obey(line)) {
            return 2;
        }
    }
    return 0;
}
