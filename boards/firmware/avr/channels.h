/* The sensors and actuators that the host has put on pins. It also supplies el_port_assign_pins. */
#ifndef CHANNELS_H
#define CHANNELS_H

#include "eigenloop_core.h"

extern el_board description;

/* Lets go of every pin, as a reset does. */
void channels_begin(void);

/* Chooses the slowest converter clock that suits a period, and returns the cycles that one sample then takes. */
uint32_t channels_prepare(uint32_t period_cycles);

/* Latches the encoders and starts the conversions.  */
void channels_start_sample(void);

/* Looks at the inputs. Copies the readings of a sample that is whole and new, and tells whether there was one. */
bool channels_take_sample(uint32_t *readings);

#endif
