import { Registers } from './registers.mjs';
import { fail } from './stdio.mjs';

const [ADDRESS, MAIN, FRAME_NUMBER, SIE_CTRL, SIE_STATUS, BUFF_STATUS] = [0x00, 0x40, 0x48, 0x4c, 0x50, 0x58];
const [ABORT, ABORT_DONE, INTE, INTS] = [0x60, 0x64, 0x90, 0x98];
const [AVAILABLE, STALL, DATA1, FULL, LENGTH] = [0x400, 0x800, 0x2000, 0x8000, 0x3ff];
const IRQ = 5;

/** Each event's bit in SIE_STATUS, and that of its interrupt. */
export const EVENTS = { setup: [17, 16], reset: [19, 12], suspend: [4, 14], resume: [11, 15] };

/** The chip's USB controller, as a device. A buffer stays the controller's until the host has really moved it. */
export class UsbController extends Registers {
  #status = 0;
  #buffers = 0;
  #frame = 0;
  #frameUnread = false;
  #pulledUp = false;

  constructor(chip, host) {
    super(chip, 'USB');
    this.host = host;
    this.reads = {
      [SIE_STATUS]: () => this.#status,
      [BUFF_STATUS]: () => this.#buffers,
      [ABORT_DONE]: () => this.at(ABORT),
      [INTS]: () => this.#requests(),
      [FRAME_NUMBER]: () => {
        this.#frameUnread = false;
        this.settle();
        return this.#frame;
      },
    };
    this.writes = {
      [SIE_STATUS]: () => (this.#status &= ~this.rawWriteValue),
      [BUFF_STATUS]: () => (this.#buffers &= ~this.rawWriteValue),
      [SIE_CTRL]: (value) => {
        const pulledUp = (value & (1 << 16)) !== 0 && (this.at(MAIN) & 1) !== 0;
        if (pulledUp !== this.#pulledUp) {
          pulledUp ? host.attach(this) : host.detach();
        }
        this.#pulledUp = pulledUp;
      },
    };
  }

  get address() {
    return this.at(ADDRESS) & 0x7f;
  }

  DPRAMUpdated(offset, value) {
    if (offset >= 0x80 && offset < 0x100 && (value & (AVAILABLE | STALL)) !== 0) {
      this.host.poll();
    }
  }

  raise([bit]) {
    this.#status |= 1 << bit;
    this.settle();
  }

  startFrame() {
    this.#frame = (this.#frame + 1) & 0x7ff;
    this.#frameUnread = true;
    this.settle();
  }

  setUp(packet) {
    this.rp2040.usbDPRAM.set(packet);
    this.raise(EVENTS.setup);
  }

  /**
   * Makes one transaction with an endpoint, OUT if there are bytes. Returns null for a NAK, and otherwise the packet and
   * whether it is DATA1.
   */
  transact(endpoint, bytes) {
    const memory = this.rp2040.usbDPRAMView;
    const index = 2 * endpoint + (bytes ? 1 : 0);
    const control = memory.getUint32(0x80 + 4 * index, true);
    if ((control & STALL) !== 0) {
      fail(`USB endpoint ${endpoint} stalls`);
    }
    if ((control & AVAILABLE) === 0) {
      return null;
    }
    const setting = endpoint === 0 ? 0x80000100 : memory.getUint32(4 * index, true);
    if (setting >>> 30 !== 2 || (bytes ? bytes.length > (control & LENGTH) : (control & FULL) === 0)) {
      fail(`USB endpoint ${endpoint} is disabled, double-buffered or too small`);
    }
    const start = setting & 0xffc0;
    const packet = bytes ?? [...this.rp2040.usbDPRAM.subarray(start, start + (control & LENGTH))];
    this.rp2040.usbDPRAM.set(packet, start);
    memory.setUint32(0x80 + 4 * index, (control & ~(AVAILABLE | FULL | LENGTH)) | (bytes ? FULL : 0) | packet.length, true);
    this.#buffers |= 1 << index;
    this.settle();
    return { packet, odd: (control & DATA1) !== 0 };
  }

  settle() {
    this.rp2040.setInterrupt(IRQ, this.#requests() !== 0);
  }

  #requests() {
    let raised = (this.#buffers !== 0 ? 1 << 4 : 0) | (this.#frameUnread ? 1 << 17 : 0);
    for (const [bit, interrupt] of EVENT_BITS) {
      raised |= ((this.#status >> bit) & 1) << interrupt;
    }
    return raised & this.at(INTE);
  }
}

const EVENT_BITS = Object.values(EVENTS);
