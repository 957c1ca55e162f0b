#include "eigenloop_frame.h"

#include "eigenloop_core.h"

/* Type, sequence and CRC. */
#define ENVELOPE 5

static struct {
    uint8_t plain[EL_MAX_PAYLOAD + ENVELOPE];
    uint8_t length;
    uint8_t left_in_block;
    bool zero_after_block;
    bool overflowed;
    int16_t cursor;
    uint8_t end;
} in;

/* It is encoded as it is written. No frame is long enough to need a block of 254 bytes. */
static struct {
    uint8_t bytes[EL_MAX_PAYLOAD + ENVELOPE + 3];
    uint8_t length;
    uint8_t code_at;
    uint16_t crc;
} out;

/* CRC-16/CCITT-FALSE: divides a byte at a time by x^16 + x^12 + x^5 + 1. */
static uint16_t crc_step(uint16_t crc, uint8_t byte) {
    uint8_t quotient = (uint8_t)((crc >> 8) ^ byte);
    quotient ^= (uint8_t)(quotient >> 4);
    uint8_t high = (uint8_t)((uint8_t)crc ^ (uint8_t)(quotient << 4) ^ (uint8_t)(quotient >> 3));
    return (uint16_t)((uint16_t)high << 8 | (uint8_t)((uint8_t)(quotient << 5) ^ quotient));
}

void el_frame_reset(void) {
    in.length = 0;
    in.left_in_block = 0;
    in.zero_after_block = false;
    in.overflowed = false;
}

static void append(uint8_t byte) {
    if (in.length == sizeof in.plain) {
        in.overflowed = true;
    } else {
        in.plain[in.length++] = byte;
    }
}

static bool is_sound(void) {
    if (in.overflowed || in.left_in_block != 0 || in.length < ENVELOPE) {
        return false;
    }
    in.cursor = 0;
    in.end = (uint8_t)(in.length - 2);
    uint16_t crc = 0xffff;
    for (uint8_t i = 0; i < in.end; i++) {
        crc = crc_step(crc, in.plain[i]);
    }
    return in.plain[in.end] == (uint8_t)crc && in.plain[in.end + 1] == (uint8_t)(crc >> 8);
}

bool el_frame_feed(uint8_t byte) {
    if (byte == 0) {
        bool sound = is_sound();
        el_frame_reset();
        return sound;
    }
    if (in.left_in_block > 0) {
        in.left_in_block--;
        append(byte);
    } else {
        if (in.zero_after_block) {
            append(0);
        }
        in.left_in_block = (uint8_t)(byte - 1);
        in.zero_after_block = byte != 255;
    }
    return false;
}

uint8_t el_take8(void) {
    in.cursor++;
    return in.cursor <= in.end ? in.plain[in.cursor - 1] : 0;
}

uint16_t el_take16(void) {
    uint8_t low = el_take8();
    return (uint16_t)((uint16_t)el_take8() << 8 | low);
}

uint32_t el_take32(void) {
    uint16_t low = el_take16();
    return (uint32_t)el_take16() << 16 | low;
}

int16_t el_remaining(void) {
    return (int16_t)(in.end - in.cursor);
}

const uint8_t *el_unread(void) {
    return &in.plain[in.cursor < in.end ? in.cursor : in.end];
}

static void encode(uint8_t byte) {
    if (byte == 0) {
        out.bytes[out.code_at] = (uint8_t)(out.length - out.code_at);
        out.code_at = out.length;
    }
    out.bytes[out.length++] = byte;
}

void el_frame_begin(uint8_t type, uint16_t sequence) {
    out.code_at = 1;
    out.length = 2;
    out.crc = 0xffff;
    el_put8(type);
    el_put16(sequence);
}

void el_put8(uint8_t value) {
    /* The CRC and the closing zero must still fit. */
    if (out.length < sizeof out.bytes - 3) {
        out.crc = crc_step(out.crc, value);
        encode(value);
    }
}

void el_put16(uint16_t value) {
    el_put8((uint8_t)value);
    el_put8((uint8_t)(value >> 8));
}

void el_frame_send(bool after_junk) {
    encode((uint8_t)out.crc);
    encode((uint8_t)(out.crc >> 8));
    encode(0);
    uint8_t first = after_junk ? 0 : 1;
    el_port_send(&out.bytes[first], (uint8_t)(out.length - first));
}
