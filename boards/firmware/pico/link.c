#include "link.h"

#include <hardware/watchdog.h>
#include <pico/bootrom.h>
#include <tusb.h>

#include "drives.h"
#include "eigenloop_core.h"
#include "eigenloop_frame.h"
#include "uart.h"

#define HELLO 0x01

/* Opening the USB port at this rate asks for the boot ROM's drive, as on an Arduino with its own USB. */
#define FLASHING_BAUD 1200

/* Each link gathers its own frames, so junk on one cannot damage a frame of the other. */
typedef struct {
    uint8_t bytes[EL_MAX_PAYLOAD + 8];
    uint32_t length;
} link;

static link usb;
static link uart;
static link *chosen = &uart;

/* The link whose frame the core is reading. */
static link *asking;

static void deliver(link *from) {
    /* The type follows the first code of COBS. */
    if (from->length <= sizeof from->bytes && (from == chosen || (from->length > 1 && from->bytes[1] == HELLO))) {
        asking = from;
        for (uint32_t i = 0; i < from->length; i++) {
            el_receive(from->bytes[i]);
        }
        el_receive(0);
        asking = NULL;
    }
    from->length = 0;
}

static bool gather(link *from, const uint8_t *bytes, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (bytes[i] == 0) {
            deliver(from);
        } else if (from->length < sizeof from->bytes) {
            from->bytes[from->length++] = bytes[i];
        } else {
            from->length = sizeof from->bytes + 1;
        }
    }
    return count > 0;
}

void link_begin(void) {
    uart_begin();
    tud_init(0);
}

bool link_poll(void) {
    static uint8_t bytes[64];
    bool heard = gather(&uart, bytes, uart_exchange(bytes, sizeof bytes));
    if (tud_task_event_ready()) {
        tud_task();
    }
    if (tud_cdc_available() > 0) {
        heard |= gather(&usb, bytes, tud_cdc_read(bytes, sizeof bytes));
    }
    return heard;
}

/* The core answers only a sound frame, so that is when the link changes. */
void el_port_send(const uint8_t *bytes, uint8_t length) {
    chosen = asking != NULL ? asking : chosen;
    if (chosen == &uart) {
        uart_send(bytes, length);
    } else if (tud_ready()) {
        /* A reply takes the place of samples that nobody has read. */
        if (asking != NULL && tud_cdc_write_available() < length) {
            tud_cdc_write_clear();
        }
        if (tud_cdc_write_available() >= length) {
            tud_cdc_write(bytes, length);
            tud_cdc_write_flush();
        }
    }
}

void tud_cdc_line_coding_cb(uint8_t port, const cdc_line_coding_t *coding) {
    (void)port;
    if (coding->bit_rate == FLASHING_BAUD && !drives_are_driving()) {
        el_abandon();
        watchdog_disable();
        rom_reset_usb_boot(0, 0);
    }
}
