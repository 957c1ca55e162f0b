// rp2040js runs PIO by the wall clock. Here each state machine runs cycle for cycle in emulated time, but only when
// something looks at it or changes its inputs. One that is going round a loop without change skips whole rounds.

/** No loop is longer than the program's memory. */
const LONGEST_LOOP = 32;

class Pacer {
  #reached = 0;
  #loop = 0;

  constructor(chip, machine) {
    this.chip = chip;
    this.machine = machine;
  }

  catchUp() {
    const { machine } = this;
    const cycle = (1e9 / this.chip.clkSys) * (machine.clockDivInt + machine.clockDivFrac / 256);
    let left = Math.floor((this.chip.clock.nanos - this.#reached) / cycle);
    this.#reached += left * cycle;
    while (left > 0 && machine.enabled) {
      left = this.#loop > 0 ? left % this.#loop : left;
      left -= this.#seekLoop(left);
    }
    this.#reached -= Math.min(0, left) * cycle;
  }

  /** Something is about to change what it will do. */
  disturb() {
    this.catchUp();
    this.#loop = 0;
  }

  /** Runs until it is back in the state that it began in, but not for long, and returns the cycles. */
  #seekLoop(most) {
    const m = this.machine;
    const { pc, x, y, inputShiftReg, outputShiftReg } = m;
    const queued = m.rxFIFO.itemCount;
    let spent = 0;
    for (let steps = 0; spent < most && steps < LONGEST_LOOP; steps++) {
      const before = m.cycles;
      m.step();
      spent += Math.max(1, m.cycles - before);
      if (m.pc === pc) {
        const same = m.x === x && m.y === y && m.inputShiftReg === inputShiftReg && m.outputShiftReg === outputShiftReg;
        this.#loop = same && m.rxFIFO.itemCount === queued ? spent : 0;
        break;
      }
    }
    return spent;
  }
}

/** Returns what to call before a pin changes. A machine is taken to read the two pins from its base. */
export function pacePio(chip) {
  const all = chip.pio.flatMap((pio) => {
    const pacers = pio.machines.map((machine) => new Pacer(chip, machine));
    const read = pio.readUint32.bind(pio);
    const write = pio.writeUint32.bind(pio);
    pio.run = () => {};
    pio.readUint32 = (offset) => {
      pacers.forEach((pacer, i) => (offset === 0x20 + 4 * i ? pacer.disturb() : pacer.machine.enabled && pacer.catchUp()));
      return read(offset);
    };
    pio.writeUint32 = (offset, value) => {
      pacers.forEach((pacer) => pacer.disturb());
      write(offset, value);
    };
    return pacers;
  });
  return (pin) => all.forEach((pacer) => pacer.machine.enabled && (pin - pacer.machine.inBase) >>> 1 === 0 && pacer.disturb());
}
