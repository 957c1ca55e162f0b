/* A hardware alarm as the loop's clock. It supplies el_port_set_period and el_port_run_timer. */
#ifndef TICKER_H
#define TICKER_H

void ticker_begin(void);

#endif
