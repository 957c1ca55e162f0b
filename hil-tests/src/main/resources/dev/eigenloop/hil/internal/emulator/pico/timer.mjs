import { Registers } from './registers.mjs';

const [ALARM0, ARMED, RAW_HIGH, RAW_LOW, INTR, INTE, INTF] = [0x10, 0x20, 0x24, 0x28, 0x34, 0x38, 0x3c];

/** Microseconds since the reset. An alarm fires only when their low 32 bits come to equal it. */
export class Timer extends Registers {
  #armed = 0;
  #raised = 0;

  constructor(chip, onAlarm) {
    super(chip, 'TIMER');
    const { clock } = chip;
    // The low word wraps two seconds after a reset, and not 71 minutes, so that runs meet that.
    const origin = clock.nanos - (2 ** 32 - 2e6) * 1000;
    const micros = () => Math.floor((clock.nanos - origin) / 1000 + 1e-5);
    const alarms = [0, 1, 2, 3].map((i) =>
      clock.createAlarm(() => {
        this.#armed &= ~(1 << i);
        this.#raised |= 1 << i;
        onAlarm(i);
        this.settle();
      }),
    );
    this.reads = {
      [RAW_LOW]: micros,
      [RAW_HIGH]: () => micros() / 2 ** 32,
      [ARMED]: () => this.#armed,
      [INTR]: () => this.#raised,
    };
    this.writes = {
      [INTR]: () => (this.#raised &= ~this.rawWriteValue),
      [ARMED]: () => {
        this.#armed &= ~this.rawWriteValue;
        alarms.forEach((alarm, i) => (this.rawWriteValue & (1 << i)) !== 0 && alarm.cancel());
      },
    };
    alarms.forEach((alarm, i) => {
      this.writes[ALARM0 + 4 * i] = (value) => {
        this.#armed |= 1 << i;
        alarm.schedule(origin + 1000 * (micros() + ((value - micros()) >>> 0 || 2 ** 32)) - clock.nanos);
      };
    });
  }

  settle() {
    const requested = (this.#raised | this.at(INTF)) & this.at(INTE);
    for (let i = 0; i < 4; i++) {
      this.rp2040.setInterrupt(i, (requested & (1 << i)) !== 0);
    }
  }
}

const [CTRL, LOAD, REASON, SCRATCH0] = [0x00, 0x04, 0x08, 0x0c];

/** "kept" outlasts its reset. It counts two for each microsecond, as erratum RP2040-E1 says. */
export class Watchdog extends Registers {
  constructor(chip, kept, onExpiry) {
    super(chip, 'WATCHDOG');
    const alarm = chip.clock.createAlarm(() => {
      kept.reason = 1;
      onExpiry();
    });
    const reload = () => ((this.at(CTRL) & (1 << 30)) !== 0 ? alarm.schedule(500 * this.at(LOAD)) : alarm.cancel());
    this.reads = { [REASON]: () => kept.reason };
    this.writes = { [CTRL]: reload, [LOAD]: reload };
    for (let i = 0; i < 8; i++) {
      this.reads[SCRATCH0 + 4 * i] = () => kept.scratch[i];
      this.writes[SCRATCH0 + 4 * i] = (value) => (kept.scratch[i] = value);
    }
  }
}

/** The spread of the instants at which the converter starts, about a perfect clock. */
export class SamplingInstants {
  spread = 0;
  #period = 0;

  measure(period) {
    this.#period = period;
    this.first = this.earliest = this.latest = 0;
  }

  note(now) {
    if (this.#period > 0) {
      this.first ||= now;
      const offset = ((now - this.first + this.#period / 2) % this.#period) - this.#period / 2;
      this.earliest = Math.min(this.earliest, offset);
      this.latest = Math.max(this.latest, offset);
      this.spread = Math.max(this.spread, this.latest - this.earliest);
    }
  }
}
