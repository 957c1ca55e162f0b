/* The actuators and the enable pin. It supplies el_port_write. */
#ifndef DRIVES_H
#define DRIVES_H

#include "eigenloop_core.h"

void drives_forget(void);

/* Takes an entry of PINS for an actuator, for a detail of the last one, or for the enable pin. */
bool drives_add(const uint8_t *entry, el_board *description);

void drives_enable(bool driving);
bool drives_are_driving(void);

#endif
