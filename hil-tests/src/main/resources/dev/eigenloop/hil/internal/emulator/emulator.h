/* simavr supplies the processor, timers, converter and watchdog. Interrupts, pins, I2C and the serial port are modelled here. */
#ifndef EMULATOR_H
#define EMULATOR_H

#include <simavr/sim_avr.h>
#include <stdbool.h>
#include <stdint.h>

#define HERTZ 16000000
#define NEVER UINT64_MAX

typedef avr_cycle_count_t cycles;

/* chip.c: the processor, its interrupts, resets and boot loader. */

typedef enum { RUNNING, POWER_ON, RESET_PIN } reset_source;

extern avr_t *avr;
extern bool is_mega;
extern unsigned resets;

/* When timer 1 last reached its compare value, or 0. */
extern cycles last_tick;

bool chip_create(const char *name);
bool chip_load(const char *file, bool is_boot_loader);

/* Stands in for a boot loader: it waits, and any byte makes it wait for that much silence instead. */
void chip_model_boot_loader(cycles wait, cycles silence);
void chip_hear_byte(void);

/* Holds the chip in reset, or with RUNNING lets it start. */
void chip_hold(reset_source source);
void chip_hang(bool interrupts_on);
void chip_step(void);

/* Sets the level of an interrupt that is modelled here. */
void chip_request(unsigned vector, bool requested);
void chip_hook(uint16_t address, avr_io_read_t read, avr_io_write_t write);

/* usart.c: USART 0, and the two wires to it. */

extern cycles usart_due;
extern unsigned usart_overruns;
extern bool usart_frame_ended;

void usart_create(void);
void usart_reset(void);
void usart_update(void);
void usart_entered(unsigned vector);

/* Puts a byte on the wire at this cycle, or once the wire is free. */
void usart_feed(cycles start, uint8_t value, double bit);

/* Prints and forgets what has been sent: for each byte its last cycle, its value and the cycles of a bit. */
void usart_print_sent(void);

/* twi.c: the I2C master, polled. */

/* A chip that is in mid-byte holds SDA low until it has had nine pulses of SCL. */
typedef enum { BUS_FREE, BUS_SDA_LOW, BUS_SCL_LOW, BUS_IN_MID_BYTE } bus_fault;

void twi_create(void);
void twi_reset(void);
void twi_stick(bus_fault fault);

/* pins.c: what drives the pins from outside, and the pin-change interrupts. A pin is 8 * port + bit, with port A as 0. */

#define ENCODERS 4

extern cycles pins_due;

void pins_create(void);
void pins_update(void);
void pins_entered(unsigned vector);
void pins_set(unsigned pin, bool high);

/* Inverts a pin again and again, until a cycle. */
void pins_chatter(unsigned pin, cycles interval, cycles until);
void pins_place_encoder(unsigned index, unsigned a, unsigned b);
void pins_place_home(unsigned index, unsigned pin, bool active_high, long long count);

/* The shaft moves at an even speed from one waypoint to the next. A waypoint replaces those that are not earlier. */
void pins_move_encoder(unsigned index, cycles when, double counts);

#endif
