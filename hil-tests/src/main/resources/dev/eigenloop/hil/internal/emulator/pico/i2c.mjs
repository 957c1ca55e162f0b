import { Registers } from './registers.mjs';
import { fail, NANOS, print, readLine } from './stdio.mjs';

const [TAR, DATA, HIGH_COUNT, LOW_COUNT, MASK, RAW, CLEAR] = [0x04, 0x10, 0x1c, 0x20, 0x30, 0x34, 0x40];
const [ENABLE, RX_LEVEL, ABORT_SOURCE] = [0x6c, 0x78, 0x80];
const [READ, STOP, RESTART] = [0x100, 0x200, 0x400];
const [ABORTED, STOPPED] = [0x40, 0x200];
const [NO_ACKNOWLEDGE, ARBITRATION_LOST] = [1, 1 << 12];
const [FREE, SDA_LOW, SCL_LOW, IN_MID_BYTE] = [0, 1, 2, 3];
const DEPTH = 16;
const FIRST_IRQ = 23;
const I2C_FUNCTION = 3;

/** The two wires. The chips on them are in the process that runs this one; emulator.c says how they are asked. */
export class I2cBus {
  stuck = FREE;
  sda = null;
  scl = null;
  #pulses = 0;

  constructor(board) {
    this.board = board;
  }

  place(sda, scl) {
    Object.assign(this, { sda, scl });
    const { pins } = this.board;
    let low = false;
    pins.watch(scl, () => {
      this.#pulses += low && !pins.isOutput(scl) ? 1 : 0;
      low = pins.isOutput(scl) && !pins.isDrivenHigh(scl);
      this.stuck = this.stuck === IN_MID_BYTE && this.#pulses >= 9 ? FREE : this.stuck;
    });
  }

  stick(how) {
    this.stuck = how;
    this.#pulses = 0;
  }

  /** Returns the bytes that the chip at an address has to be read, or null if none acknowledges. */
  address(address, reading) {
    print(`? ${Math.round(this.board.clock.nanos / NANOS)} ${address} ${reading ? 1 : 0}`);
    const [acknowledged, ...bytes] = (readLine() ?? process.exit(0)).split(' ').map(Number);
    return acknowledged ? bytes : null;
  }
}

/** One of the chip's DesignWare blocks, as a master. A byte takes nine clocks. */
export class I2cMaster extends Registers {
  #commands;
  #received;
  #raised;
  #source;
  #busy;

  /** The direction since the last start, and the bytes that are left to be read; null between transfers. */
  #open;
  #step;

  constructor(chip, index, bus) {
    super(chip, `I2C${index}`);
    Object.assign(this, { index, bus });
    this.#step = chip.clock.createAlarm(() => {
      this.#carryOut();
      this.settle();
    });
    this.reset();
    this.reads = {
      [RAW]: () => this.#raised,
      [ABORT_SOURCE]: () => this.#source,
      [RX_LEVEL]: () => this.#received.length,
      [DATA]: () => this.#received.shift() ?? 0,
      [CLEAR]: () => {
        this.#raised = this.#source = 0;
        this.settle();
        return 0;
      },
    };
    this.writes = {
      [ENABLE]: (on) => {
        if ((on & 1) === 0 && this.#busy) {
          fail('the I2C block is disabled in mid-transfer, which is not modelled');
        }
        this.#received = [];
      },
      [DATA]: (command) => {
        // After an abort the FIFO stays flushed until that is cleared.
        if ((this.at(ENABLE) & 1) !== 0 && (this.#raised & ABORTED) === 0 && this.#commands.length < DEPTH) {
          this.#commands.push(command);
          if (!this.#busy) {
            this.#wait(10);
          }
        }
      },
    };
  }

  reset() {
    this.stored.fill(0);
    this.#step.cancel();
    this.#commands = [];
    this.#received = [];
    this.#raised = this.#source = 0;
    this.#busy = false;
    this.#open = null;
  }

  settle() {
    this.rp2040.setInterrupt(FIRST_IRQ + this.index, (this.#raised & this.at(MASK)) !== 0);
  }

  /** The block adds 8 cycles and its spike filter's to each clock; the lines are taken to rise in 0.1 us. */
  #wait(clocks) {
    const cycles = this.at(HIGH_COUNT) + this.at(LOW_COUNT) + 8 + this.at(0xa0);
    this.#busy = true;
    this.#step.schedule(clocks * ((cycles * 1e9) / this.rp2040.clkSys + 100));
  }

  #isWired() {
    const { sda, scl } = this.bus;
    return sda !== null && (sda >> 1) % 2 === this.index && [sda, scl].every((pin) => this.rp2040.gpio[pin].functionSelect === I2C_FUNCTION);
  }

  /** The time of an address or a byte is over. */
  #carryOut() {
    const command = this.#commands[0];
    const reading = (command & READ) !== 0;
    if (this.bus.stuck === SCL_LOW) {
      this.#wait(9);
    } else if (this.bus.stuck === SDA_LOW || this.bus.stuck === IN_MID_BYTE) {
      this.#end(ABORTED, ARBITRATION_LOST);
    } else if (this.#open?.reading !== reading || (command & RESTART) !== 0) {
      const bytes = this.#isWired() ? this.bus.address(this.at(TAR) & 0x7f, reading) : null;
      this.#commands[0] &= ~RESTART;
      this.#open = { reading, bytes };
      bytes === null ? this.#end(ABORTED | STOPPED, NO_ACKNOWLEDGE) : this.#wait(9);
    } else {
      reading ? this.#received.push(this.#open.bytes.shift()) : print(`! ${command & 0xff}`);
      this.#commands.shift();
      this.#busy = false;
      if ((command & STOP) !== 0) {
        this.#end(STOPPED, 0);
      } else if (this.#commands.length > 0) {
        this.#wait(10);
      }
    }
  }

  #end(raised, source) {
    this.#raised |= raised;
    this.#source |= source;
    this.#commands = [];
    this.#open = null;
    this.#busy = false;
  }
}
