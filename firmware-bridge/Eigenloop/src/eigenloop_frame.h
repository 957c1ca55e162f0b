/* Frames: COBS(type, sequence, payload, CRC-16) and a zero. One is read, and one written, at a time. */
#ifndef EIGENLOOP_FRAME_H
#define EIGENLOOP_FRAME_H

#include <stdbool.h>
#include <stdint.h>

/* Enough for the longest message of a board with EL_CHANNELS channels. One that takes more than 21 pins needs more. */
#ifndef EL_MAX_PAYLOAD
#define EL_MAX_PAYLOAD 64
#endif

void el_frame_reset(void);

/* Takes one byte, and tells whether it ended a sound frame, which can then be read from its type on. */
bool el_frame_feed(uint8_t byte);

/* Bytes past the end read as 0. */
uint8_t el_take8(void);
uint16_t el_take16(void);
uint32_t el_take32(void);

/* Returns the bytes that are not yet read: negative once a read has run past the end. */
int16_t el_remaining(void);

const uint8_t *el_unread(void);

void el_frame_begin(uint8_t type, uint16_t sequence);
void el_put8(uint8_t value);
void el_put16(uint16_t value);

/* With after_junk, a zero goes first, which ends whatever a boot loader has sent. */
void el_frame_send(bool after_junk);

#endif
