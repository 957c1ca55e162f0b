/*
 * USB and the UART. The board talks on the one that last said HELLO, and hears nothing else from the other. It never
 * waits for either. It supplies el_port_send.
 */
#ifndef LINK_H
#define LINK_H

#include <stdbool.h>

void link_begin(void);

/* Does a bounded piece of work, and tells whether there may be more. */
bool link_poll(void);

#endif
