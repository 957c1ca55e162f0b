import { Registers } from './registers.mjs';

const [CS, FCS, FIFO, DIV] = [0x00, 0x08, 0x0c, 0x10];
const [EN, START_MANY, READY, EMPTY] = [1, 8, 0x100, 0x100];
const DREQ = 36;
const CLOCK_NANOS = 1000 / 48;
const CONVERSION_CLOCKS = 96;
const SUPPLY_MILLIVOLTS = 3300;

/** A voltage that moves in a straight line from one given point to the next. */
export class AnalogInput {
  #from = null;
  #to = [0, 0];

  constructor(clock) {
    this.clock = clock;
  }

  reach(millivolts, when) {
    this.#from = this.#from === null ? [millivolts, 0] : this.#to;
    this.#to = [millivolts, when];
  }

  get millivolts() {
    const [last, end] = this.#to;
    const [first, start] = this.#from ?? this.#to;
    return this.clock.nanos >= end ? last : first + ((last - first) * (this.clock.nanos - start)) / (end - start);
  }
}

/** The converter, running free in round robin into its FIFO. It has no noise and no error. */
export class Adc extends Registers {
  #fifo = [];
  #readyAt = 0;
  #running = false;

  constructor(chip, inputs) {
    super(chip, 'ADC');
    const { clock } = chip;
    let held = 0;
    const finish = clock.createAlarm(() => {
      const robin = (this.at(CS) >> 16) & 0x1f;
      let input = (this.at(CS) >> 12) & 7;
      do {
        input = robin === 0 ? input : (input + 1) % 5;
      } while (robin !== 0 && (robin & (1 << input)) === 0);
      this.stored[CS] = (this.at(CS) & ~0x7000) | (input << 12);
      if ((this.at(FCS) & EN) !== 0 && this.#fifo.length < 4) {
        this.#fifo.push(held);
      }
      this.settle();
      if (this.#running) {
        start.schedule(Math.max(0, (this.at(DIV) >> 8) + 1 - CONVERSION_CLOCKS) * CLOCK_NANOS);
      }
    });
    const start = clock.createAlarm(() => {
      const input = (this.at(CS) >> 12) & 7;
      // A pad that is left digital has its pull-down on.
      const share = chip.gpio[26 + input].pulldownEnabled ? 0 : inputs[input].millivolts / SUPPLY_MILLIVOLTS;
      held = Math.max(0, Math.min(4095, Math.floor(4095 * share)));
      this.#readyAt = clock.nanos + CONVERSION_CLOCKS * CLOCK_NANOS;
      finish.schedule(CONVERSION_CLOCKS * CLOCK_NANOS);
    });
    this.reads = {
      [CS]: () => (this.at(CS) & ~READY) | (clock.nanos >= this.#readyAt ? READY : 0),
      [FCS]: () => (this.at(FCS) & 0x0f00000f) | (this.#fifo.length << 16) | (this.#fifo.length === 0 ? EMPTY : 0),
      [FIFO]: () => {
        const value = this.#fifo.shift() ?? 0;
        this.settle();
        return value;
      },
    };
    this.writes[CS] = (value) => {
      const running = (value & (EN | START_MANY)) === (EN | START_MANY);
      if (running && !this.#running) {
        chip.onAnalogStart();
        start.schedule(Math.max(0, this.#readyAt - clock.nanos) + 1);
      } else if (!running) {
        start.cancel();
      }
      this.#running = running;
    };
  }

  settle() {
    if (this.#fifo.length > 0 && (this.at(FCS) & 8) !== 0) {
      this.rp2040.dma.setDREQ(DREQ);
    } else {
      this.rp2040.dma.clearDREQ(DREQ);
    }
  }
}
