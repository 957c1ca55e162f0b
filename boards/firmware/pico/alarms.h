/* The timer's four alarms, in microseconds. */
#ifndef ALARMS_H
#define ALARMS_H

#include <hardware/irq.h>
#include <hardware/timer.h>

typedef enum { HEARTBEAT_ALARM, TICK_ALARM, STEP_ALARM, ANALOG_ALARM } alarm;

/* The heartbeat can interrupt anything. Whatever touches counts and outputs has one priority, above USB's. */
enum { HEARTBEAT_PRIORITY = 0x00, LOOP_PRIORITY = 0x40 };

void alarms_attach(alarm which, irq_handler_t handler);

/* A handler starts with this, or with alarms_set. */
void alarms_cancel(alarm which);

/* A time that has passed fires at once. */
void alarms_set(alarm which, uint32_t when);

#endif
