// The core's port for any Arduino.
#include "Eigenloop.h"

#include <string.h>

namespace {

const uint32_t MICROS = 1000000UL;

// Half the range of micros().
const uint16_t LONGEST_SECONDS = 2000;

el_board board;
Stream *line;
Eigenloop::Read readSensors;
Eigenloop::Write writeActuator;
uint32_t periodMicros;
uint32_t lastTick;
bool ticking;

void tick() {
    // A tick that is over a period late moves the clock on, so that there is no burst.
    lastTick = micros() - lastTick >= 2 * periodMicros ? micros() : lastTick + periodMicros;
    el_tick();
    float readings[EL_CHANNELS] = {};
    readSensors(readings);
    uint32_t bits[EL_CHANNELS];
    memcpy(bits, readings, sizeof bits);
    el_send_sample(bits);
}

}  // namespace

void Eigenloop::begin(Stream &port, const char *name, uint8_t sensors, Read read, uint8_t actuators, Write write) {
    line = &port;
    readSensors = read;
    writeActuator = write;
    board.name = name;
    board.sensors = sensors < EL_CHANNELS ? sensors : EL_CHANNELS;
    board.actuators = actuators < EL_CHANNELS ? actuators : EL_CHANNELS;
    memset(board.sensor_format, EL_FLOAT32, EL_CHANNELS);
    memset(board.actuator_format, EL_FLOAT32, EL_CHANNELS);
    el_begin(&board);
}

void Eigenloop::poll(bool emergencyStop) {
    el_emergency_stop(emergencyStop);
    if (ticking && micros() - lastTick >= periodMicros) {
        tick();
    }
    if (line->available() > 0) {
        el_receive(static_cast<uint8_t>(line->read()));
    }
}

void el_port_send(const uint8_t *bytes, uint8_t length) {
    // A full queue would make write() wait, and the watchdog with it.
    if (!ticking || line->availableForWrite() >= length) {
        line->write(bytes, length);
    }
}

void el_port_write(uint8_t actuator, uint32_t value) {
    float number;
    memcpy(&number, &value, sizeof number);
    writeActuator(actuator, number);
}

bool el_port_set_period(el_period *period) {
    if (period->seconds >= LONGEST_SECONDS) {
        return false;
    }
    periodMicros = period->seconds * MICROS + (period->nanoseconds + 500) / 1000;
    period->seconds = static_cast<uint16_t>(periodMicros / MICROS);
    period->nanoseconds = periodMicros % MICROS * 1000;
    return periodMicros > 0;
}

void el_port_run_timer(bool running) {
    ticking = running;
    lastTick = micros();
}

uint8_t el_port_assign_pins(const uint8_t *, uint8_t) {
    return 1;
}
