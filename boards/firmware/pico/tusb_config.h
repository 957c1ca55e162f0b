/* TinyUSB's settings: one serial port. */
#ifndef TUSB_CONFIG_H
#define TUSB_CONFIG_H

#define CFG_TUSB_RHPORT0_MODE OPT_MODE_DEVICE
#define CFG_TUD_CDC 1
#define CFG_TUD_CDC_RX_BUFSIZE 256

/* Room for the longest frame. More would only keep stale samples for a host that has stopped reading. */
#define CFG_TUD_CDC_TX_BUFSIZE 128

#endif
