#include "analog.h"

#include <hardware/adc.h>
#include <hardware/dma.h>
#include <string.h>

#include "alarms.h"
#include "pins.h"

#define FIRST_PIN 26
#define INPUTS 3
#define CONVERSIONS 16
#define LONGEST_WINDOW_MICROS 20000
#define CLOCKS_PER_MICROSECOND 48
#define CLOCKS_PER_CONVERSION 96
#define DMA_CHANNEL 0

/* What the interrupt that starts the conversions takes, and may have to wait for. */
#define LEAD_MICROS 10

static struct {
    uint8_t mask;
    uint8_t count;
    uint8_t sensor[INPUTS];
    uint32_t window;
} inputs;

/* In turn for each input. If the last few are late, those of the period before stand in. */
static volatile uint16_t conversions[INPUTS * CONVERSIONS];

static void start(void) {
    alarms_cancel(ANALOG_ALARM);
    adc_fifo_drain();
    adc_select_input((uint)__builtin_ctz(inputs.mask));
    dma_channel_transfer_to_buffer_now(DMA_CHANNEL, conversions, inputs.count * CONVERSIONS);
    adc_run(true);
}

void analog_begin(void) {
    adc_init();
    adc_fifo_setup(true, true, 1, false, false);
    dma_channel_config config = dma_channel_get_default_config(DMA_CHANNEL);
    channel_config_set_transfer_data_size(&config, DMA_SIZE_16);
    channel_config_set_read_increment(&config, false);
    channel_config_set_write_increment(&config, true);
    channel_config_set_dreq(&config, DREQ_ADC);
    dma_channel_configure(DMA_CHANNEL, &config, conversions, &adc_hw->fifo, 0, false);
    alarms_attach(ANALOG_ALARM, start);
}

void analog_forget(void) {
    memset(&inputs, 0, sizeof inputs);
}

bool analog_add(uint8_t pin, uint8_t sensor) {
    if (pin < FIRST_PIN || !pins_claim(pin)) {
        return false;
    }
    adc_gpio_init(pin);
    inputs.mask |= (uint8_t)(1 << (pin - FIRST_PIN));
    inputs.sensor[pin - FIRST_PIN] = sensor;
    inputs.count++;
    return true;
}

void analog_prepare(uint32_t period_micros) {
    if (inputs.count > 0) {
        uint32_t all = inputs.count * CONVERSIONS;
        uint32_t clocks = MIN(period_micros / 5, LONGEST_WINDOW_MICROS) * CLOCKS_PER_MICROSECOND / all;
        /* With a divider of 0 one conversion follows another. */
        adc_hw->div = clocks > CLOCKS_PER_CONVERSION + 1 ? (clocks - 1) << ADC_DIV_INT_LSB : 0;
        inputs.window = MAX(clocks, CLOCKS_PER_CONVERSION) * all / CLOCKS_PER_MICROSECOND;
        adc_set_round_robin(inputs.mask);
    }
}

void analog_schedule(uint32_t tick) {
    if (inputs.count > 0) {
        alarms_set(ANALOG_ALARM, tick - inputs.window - LEAD_MICROS);
    }
}

void analog_latch(volatile uint32_t *readings) {
    if (inputs.count == 0) {
        return;
    }
    analog_stop();
    const volatile uint16_t *first = conversions;
    for (uint input = 0; input < INPUTS; input++) {
        if ((inputs.mask >> input & 1) != 0) {
            uint32_t sum = CONVERSIONS / 2;
            for (uint i = 0; i < CONVERSIONS; i++) {
                sum += first[i * inputs.count];
            }
            readings[inputs.sensor[input]] = sum / CONVERSIONS;
            first++;
        }
    }
}

void analog_stop(void) {
    alarms_cancel(ANALOG_ALARM);
    adc_run(false);
    if (dma_channel_is_busy(DMA_CHANNEL)) {
        dma_channel_abort(DMA_CHANNEL);
    }
}
