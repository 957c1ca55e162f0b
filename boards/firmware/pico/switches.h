/*
 * The emergency stop, limit switches and homes. An edge wakes the main loop, and is then not heard again until the next
 * heartbeat, so no rate of edges can keep the board from its work.
 */
#ifndef SWITCHES_H
#define SWITCHES_H

#include "eigenloop_core.h"

void switches_begin(void);
void switches_forget(void);

/* Takes an entry of PINS. The sensor is that of a home. */
bool switches_add(const uint8_t *entry, uint8_t sensor);

/* Starts to hear edges, once every pin has been assigned. */
void switches_start(void);

/* For the heartbeat. */
void switches_listen(void);

/* Call it on every pass of the main loop, after whatever else reports faults. */
void switches_poll(void);

#endif
