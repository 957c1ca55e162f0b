#include "emulator.h"

#include <simavr/sim_core.h>
#include <simavr/sim_hex.h>
#include <stdlib.h>
#include <string.h>

enum { DDRB = 0x24, PORTB = 0x25, MCUSR = 0x54, WDTCSR = 0x60 };
enum { PORF = 0x01, EXTRF = 0x02, WDRF = 0x08, WDE = 0x08, WDIE = 0x40 };

/* The delay after every reset, with Arduino's fuses. */
#define START_UP (HERTZ / 1000 * 65)

avr_t *avr;
bool is_mega;
unsigned resets;
cycles last_tick;

static avr_int_vector_t *vectors[64];
static uint64_t requests;
static avr_run_t usual_run;
static cycles starts_at;
static cycles model_wait;
static cycles model_silence;
static cycles model_ends;
static enum { NO_HANG, HANG_INTERRUPTS_ON, HANG_INTERRUPTS_OFF } hang;
/* The start-up code has turned interrupts off, which a Mega's boot loader leaves on. */
static bool in_program;

static unsigned watchdog_vector(void) {
    return is_mega ? 12 : 6;
}

static void on_tick(avr_irq_t *irq, uint32_t raised, void *unused) {
    (void)irq, (void)unused;
    last_tick = raised ? avr->cycle : last_tick;
}

bool chip_create(const char *name) {
    avr = avr_make_mcu_by_name(name);
    if (avr == NULL || avr_init(avr) != 0) {
        return false;
    }
    is_mega = avr->flashend > 0xffff;
    avr->frequency = HERTZ;
    avr->vcc = avr->avcc = avr->aref = 5000;
    avr->codeend = avr->flashend;
    usual_run = avr->run;
    for (int i = 0; i < avr->interrupts.vector_count; i++) {
        vectors[avr->interrupts.vector[i]->vector] = avr->interrupts.vector[i];
    }
    avr_irq_register_notify(vectors[is_mega ? 17 : 11]->irq + AVR_INT_IRQ_PENDING, on_tick, NULL);
    /* Memory does not come up as zeros. */
    memset(avr->data, 0xa5, 32);
    memset(&avr->data[avr->ioend + 1], 0xa5, avr->ramend - avr->ioend);
    return true;
}

bool chip_load(const char *file, bool is_boot_loader) {
    ihex_chunk_p chunks = NULL;
    int count = read_ihex_chunks(file, &chunks);
    if (count < 1) {
        return false;
    }
    uint32_t start = chunks[0].baseaddr;
    /* Debian's Optiboot overruns the flash. Its jumps are relative, so it runs as well from the next larger boot section. */
    if (is_boot_loader && start + chunks[0].size > avr->flashend + 1) {
        start -= avr->flashend + 1 - start;
    }
    for (int i = 0; i < (is_boot_loader ? 1 : count); i++) {
        uint32_t at = i == 0 ? start : chunks[i].baseaddr;
        if (at + chunks[i].size > avr->flashend + 1) {
            return false;
        }
        memcpy(&avr->flash[at], chunks[i].data, chunks[i].size);
    }
    avr->reset_pc = is_boot_loader ? start : avr->reset_pc;
    return true;
}

void chip_model_boot_loader(cycles wait, cycles silence) {
    model_wait = wait;
    model_silence = silence;
}

void chip_hear_byte(void) {
    if (model_ends != 0 && model_silence != 0 && avr->cycle >= starts_at) {
        model_ends = avr->cycle + model_silence;
    }
}

void chip_hook(uint16_t address, avr_io_read_t read, avr_io_write_t write) {
    avr->io[AVR_DATA_TO_IO(address)].r.c = read;
    avr->io[AVR_DATA_TO_IO(address)].w.c = write;
}

void chip_request(unsigned vector, bool requested) {
    vectors[vector] = NULL;
    requests = (requests & ~(1ULL << vector)) | (uint64_t)requested << vector;
}

/* Only a loss of power clears the record of earlier resets. */
static void reset(uint8_t causes) {
    avr->run = usual_run;
    avr_reset(avr);
    avr->data[MCUSR] = causes;
    requests = 0;
    resets++;
    last_tick = 0;
    model_ends = 0;
    in_program = false;
    hang = NO_HANG;
    starts_at = NEVER;
    usart_reset();
    twi_reset();
}

static void start(void) {
    starts_at = avr->cycle + START_UP;
    model_ends = model_wait == 0 ? 0 : starts_at + model_wait;
}

void chip_hold(reset_source source) {
    if (source != RUNNING) {
        reset(source == POWER_ON ? PORF : avr->data[MCUSR] | EXTRF);
    } else if (starts_at == NEVER) {
        start();
    }
}

void chip_hang(bool interrupts_on) {
    hang = interrupts_on ? HANG_INTERRUPTS_ON : HANG_INTERRUPTS_OFF;
}

/* Jumps to a jump to itself, from the program once it has started, and not from its boot loader. */
static void begin_hang(void) {
    avr->sreg[S_I] = hang == HANG_INTERRUPTS_ON;
    avr->pc = 0x7000;
    avr->flash[avr->pc] = 0xff;
    avr->flash[avr->pc + 1] = 0xcf;
    hang = NO_HANG;
}

static void collect_requests(void) {
    avr_int_pending_t *pending = &avr->interrupts.pending;
    for (; pending->read != pending->write; pending->read = (pending->read + 1) % avr_int_pending_fifo_size) {
        unsigned vector = pending->buffer[pending->read]->vector;
        requests |= (uint64_t)(vectors[vector] != NULL) << vector;
        /* A second time-out resets the chip, whether or not the first one's interrupt has run. */
        if (vector == watchdog_vector() && (avr->data[WDTCSR] & WDE) != 0) {
            avr->data[WDTCSR] &= (uint8_t)~WDIE;
        }
    }
}

/* simavr itself charges nothing for entering an interrupt, and runs two instructions between two of them, not one. */
static void enter_interrupt(void) {
    unsigned vector = (unsigned)__builtin_ctzll(requests);
    avr_int_vector_t *own = vectors[vector];
    if (own != NULL) {
        requests &= ~(1ULL << vector);
        if (!own->pending || (vector != watchdog_vector() && !avr_regbit_get(avr, own->enable))) {
            own->pending = 0;
            return;
        }
        avr_clear_interrupt(avr, own);
    } else {
        usart_entered(vector);
        pins_entered(vector);
    }
    _avr_push_addr(avr, avr->pc);
    avr->sreg[S_I] = 0;
    avr->pc = vector * avr->vector_size;
    avr->cycle += is_mega ? 5 : 4;
    avr->state = cpu_Running;
}

/* Tells whether the program is kept from running, by a reset or by the model of a boot loader. */
static bool waits(void) {
    if (avr->cycle < starts_at) {
        return true;
    }
    if (starts_at != 0 && (avr->data[MCUSR] & WDRF) != 0 && model_wait == 0) {
        /* While WDRF is set the watchdog runs, at its shortest time-out. */
        avr->io[AVR_DATA_TO_IO(WDTCSR)].w.c(avr, WDTCSR, WDE, avr->io[AVR_DATA_TO_IO(WDTCSR)].w.param);
    }
    starts_at = 0;
    model_ends = avr->cycle < model_ends ? model_ends : 0;
    if (model_wait != 0) {
        avr->data[DDRB] = avr->data[PORTB] = model_ends == 0 ? 0 : is_mega ? 0x80 : 0x20;
    }
    return model_ends != 0;
}

void chip_step(void) {
    if ((starts_at | model_ends) != 0 && waits()) {
        avr->cycle += 64;
        return;
    }
    /* After SEI or RETI, one more instruction runs first. */
    bool was_enabled = avr->sreg[S_I];
    if (avr->state == cpu_Running) {
        avr->pc = avr_run_one(avr);
    } else if (avr->state == cpu_Sleeping) {
        avr->cycle++;
    } else {
        exit(3);
    }
    if (avr->cycle_timers.timer != NULL && avr->cycle_timers.timer->when <= avr->cycle) {
        avr_cycle_timer_process(avr);
    }
    if (avr->run != usual_run) {
        uint8_t causes = avr->data[MCUSR] | WDRF;
        /* The first reset ends simavr's own handling of the time-out, and the second its watchdog. */
        avr->run(avr);
        reset(causes);
        start();
        return;
    }
    collect_requests();
    if (!was_enabled) {
        in_program = avr->reset_pc == 0 || avr->pc < avr->reset_pc;
    } else if (avr->sreg[S_I]) {
        if (requests != 0) {
            enter_interrupt();
        } else if (hang != NO_HANG && in_program) {
            begin_hang();
        }
    }
}
