// Two voltages in and two out, wired as in examples/rc-ladder. Put your own sensors and drivers in their place.
#include <Eigenloop.h>

const uint8_t SENSORS[] = {A0, A1};
const uint8_t DRIVES[] = {3, 11};
const float SUPPLY = 5;  // V

void readVoltages(float *readings) {
    for (uint8_t i = 0; i < 2; i++) {
        readings[i] = analogRead(SENSORS[i]) * SUPPLY / 1023;
    }
}

void writeVoltage(uint8_t actuator, float volts) {
    analogWrite(DRIVES[actuator], constrain(volts / SUPPLY, 0, 1) * 255 + 0.5);
}

void setup() {
    writeVoltage(0, 0);
    writeVoltage(1, 0);
#ifdef TCCR2B
    // 31 kHz on pins 3 and 11. The default of 490 Hz would add up to 2 ms of delay.
    TCCR2B = _BV(CS20);
#endif
    Serial.begin(500000);
    Eigenloop::begin(Serial, "two channels", 2, readVoltages, 2, writeVoltage);
}

void loop() {
    Eigenloop::poll();
}
