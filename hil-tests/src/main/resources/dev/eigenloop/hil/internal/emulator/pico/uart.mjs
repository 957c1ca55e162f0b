import { Registers } from './registers.mjs';
import { SentBytes } from './stdio.mjs';

const [DR, FR, IBRD, FBRD, CR, IFLS, IMSC] = [0x00, 0x18, 0x24, 0x28, 0x30, 0x34, 0x38];
const [RX, TX, TIMEOUT] = [0x10, 0x20, 0x40];
const DEPTH = 32;
const LEVELS = [4, 8, 16, 24, 28];
const IRQ = 20;
const UART_FUNCTION = 2;

/** A receiver reads bytes wrongly once the two rates differ by this share. */
const TOLERANCE = 0.04;

/** The wires on GP0 and GP1. */
export class UartWires {
  uart = null;
  overruns = 0;
  sent = new SentBytes();
  #incoming = [];
  #free = 0;
  #arrival;

  constructor(board) {
    this.clock = board.clock;
    this.#arrival = board.outsideAlarm(() => {
      const { value, bit } = this.#incoming.shift();
      this.uart?.receive(value, bit);
      this.#awaitNext();
    });
  }

  /** Puts a byte on the wire at this time, or once the wire is free. */
  feed(start, value, bit) {
    this.#free = Math.max(start, this.#free, this.clock.nanos) + 10 * bit;
    if (this.#incoming.push({ end: this.#free - bit / 2, value, bit }) === 1) {
      this.#awaitNext();
    }
  }

  #awaitNext() {
    if (this.#incoming.length > 0) {
      this.#arrival.schedule(this.#incoming[0].end - this.clock.nanos);
    }
  }
}

/** A PL011 with its FIFOs on, at ten bits a byte. */
export class Uart extends Registers {
  #received = [];
  #toSend = [];
  #timedOut = false;
  #drained = false;
  #timeout;

  constructor(chip, wires) {
    super(chip, 'UART0');
    this.wires = wires;
    this.#timeout = chip.clock.createAlarm(() => {
      this.#timedOut = true;
      this.settle();
    });
    // The first of #toSend is in the shift register.
    const sent = chip.clock.createAlarm(() => {
      const value = this.#toSend.shift();
      if (this.#works(0)) {
        wires.sent.add(chip.clock.nanos, value, this.#bit());
      }
      // This interrupt comes as the FIFO passes its level, and not while it is below.
      this.#drained ||= this.#toSend.length - 1 === LEVELS[this.at(IFLS) & 7];
      if (this.#toSend.length > 0) {
        sent.schedule(10 * this.#bit());
      }
      this.settle();
    });
    this.reads = {
      [FR]: () => (this.#received.length === 0 ? 0x10 : 0) | (this.#toSend.length > DEPTH ? 0x20 : 0),
      [DR]: () => {
        const value = this.#received.shift() ?? 0;
        this.settle();
        return value;
      },
    };
    this.writes[DR] = (value) => {
      if (this.#toSend.length <= DEPTH && this.#toSend.push(value & 0xff) === 1) {
        sent.schedule(10 * this.#bit());
      }
      this.#drained &&= this.#toSend.length - 1 <= LEVELS[this.at(IFLS) & 7];
    };
  }

  receive(value, bit) {
    if (this.#works(1) && this.#received.length === DEPTH) {
      this.wires.overruns++;
    } else if (this.#works(1)) {
      this.#received.push(Math.abs(bit / this.#bit() - 1) > TOLERANCE ? ((value * 37) | 0x80) & 0xff : value);
      this.#timeout.schedule(32 * this.#bit());
      this.settle();
    }
  }

  settle() {
    this.#timedOut &&= this.#received.length > 0;
    const filled = this.#received.length >= LEVELS[(this.at(IFLS) >> 3) & 7];
    const raised = (filled ? RX : 0) | (this.#drained ? TX : 0) | (this.#timedOut ? TIMEOUT : 0);
    this.rp2040.setInterrupt(IRQ, (raised & this.at(IMSC)) !== 0);
  }

  #works(pin) {
    return (this.at(CR) & 1) !== 0 && this.rp2040.gpio[pin].functionSelect === UART_FUNCTION;
  }

  #bit() {
    return (16e9 * (this.at(IBRD) + this.at(FBRD) / 64)) / this.rp2040.clkPeri;
  }
}
