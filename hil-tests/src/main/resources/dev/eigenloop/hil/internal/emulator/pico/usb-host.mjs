import { fail, SentBytes } from './stdio.mjs';
import { EVENTS } from './usb-controller.mjs';

/** The host's states. A deaf one has the port open, and does not read. */
const [UNPLUGGED, CLOSED, OPEN, DEAF, SUSPENDED] = [0, 1, 2, 3, 4];

const MILLISECOND = 1e6;

/** By another crystal, so that its phase drifts against the board's ticks. */
const FRAME = 1.0007 * MILLISECOND;

/** How long a packet waits for its turn on the bus. This is a guess: a real host's latency is its own. */
const TURN = 0.1 * MILLISECOND;

const PACKET = 64;
const ADDRESS = 5;

/** A computer with a driver for CDC ACM. It enumerates as Linux does, and checks the device's data toggles. */
export class UsbHost {
  /** 0 while there is no port, and otherwise the times that it has come to be. */
  attachment = 0;
  sent = new SentBytes();
  #attachments = 0;
  #state = CLOSED;
  #baud = 0;
  #device = null;
  #outgoing = [];
  #bulk = null;

  /** The control transfers that are under way, as a generator that yields the time to wait, or nothing after a NAK. */
  #script = null;
  #resumeAt = 0;
  #polling = false;
  #turn;
  #frames;
  #idle;

  constructor(board) {
    this.clock = board.clock;
    this.#turn = board.outsideAlarm(() => this.#takeTurn());
    this.#idle = board.outsideAlarm(() => this.#device?.raise(EVENTS.suspend));
    this.#frames = board.outsideAlarm(() => {
      if (this.#isAwake()) {
        this.#device.startFrame();
        this.#frames.schedule(FRAME);
        // Whatever waits for a later time is looked at in each frame.
        if (this.#script !== null || this.#outgoing.length > 0) {
          this.poll();
        }
      }
    });
  }

  attach(device) {
    this.#device = device;
    this.#begin(this.#enumerate());
  }

  detach() {
    this.#lose();
    this.#device = null;
  }

  setState(state, baud) {
    const [before, wasAwake] = [this.#state, this.#isAwake()];
    this.#state = state;
    this.#baud = baud;
    if (state === UNPLUGGED) {
      this.#lose();
    }
    if (wasAwake && !this.#isAwake()) {
      this.#idle.schedule(3 * MILLISECOND);
    } else if (!wasAwake && this.#isAwake()) {
      this.#idle.cancel();
      this.#device.raise(EVENTS.resume);
      this.restartFrames();
    }
    if (before === UNPLUGGED && this.#device !== null) {
      this.#begin(this.#enumerate());
    } else if (this.attachment > 0 && (before === CLOSED) !== (state === CLOSED)) {
      this.#outgoing = [];
      this.#begin(this.#setLine(this.#script));
    }
    this.poll();
  }

  restartFrames() {
    this.#frames.schedule(FRAME);
  }

  feed(when, value) {
    if (this.attachment > 0) {
      this.#outgoing.push({ when, value });
      this.poll();
    }
  }

  /** There may be something to move. */
  poll() {
    if (!this.#polling) {
      this.#polling = true;
      this.#turn.schedule(TURN);
    }
  }

  #isAwake() {
    return this.#device !== null && this.#state !== UNPLUGGED && this.#state !== SUSPENDED;
  }

  #lose() {
    this.attachment = 0;
    this.#script = null;
    this.#outgoing = [];
  }

  #begin(script) {
    this.#script = script;
    this.#resumeAt = 0;
    this.restartFrames();
    this.poll();
  }

  #takeTurn() {
    this.#polling = false;
    if (!this.#isAwake()) {
      return;
    }
    if (this.#script !== null && this.clock.nanos >= this.#resumeAt) {
      const { done, value } = this.#script.next();
      this.#script = done ? null : this.#script;
      this.#resumeAt = this.clock.nanos + (value ?? 0);
    }
    if (this.#script === null && this.attachment > 0 && this.#state !== CLOSED) {
      this.#moveBulk();
    }
  }

  #moveBulk() {
    const early = this.#outgoing.findIndex((byte) => byte.when + TURN > this.clock.nanos + 1);
    const due = this.#outgoing.slice(0, Math.min(PACKET, early < 0 ? PACKET : early)).map((byte) => byte.value);
    if (due.length > 0 && this.#transact(this.#bulk.out, due) !== null) {
      this.#outgoing.splice(0, due.length);
    }
    if (this.#state === OPEN) {
      this.#transact(this.#bulk.in)?.forEach((value) => this.sent.add(this.clock.nanos, value, 0));
    }
    if (this.#outgoing.length > 0) {
      this.poll();
    }
  }

  #transact(pipe, bytes) {
    const moved = this.#device.transact(pipe.endpoint, bytes);
    if (moved === null) {
      return null;
    }
    if (moved.odd !== pipe.odd) {
      fail(`USB endpoint ${pipe.endpoint} has the wrong data toggle`);
    }
    pipe.odd = !pipe.odd;
    return moved.packet;
  }

  *#insist(pipe, bytes) {
    for (let packet; ; ) {
      yield;
      if ((packet = this.#transact(pipe, bytes)) !== null) {
        return packet;
      }
    }
  }

  /** Takes the bytes to send, or the number to ask for, and returns those that came. */
  *#control(type, request, value, data = []) {
    const length = data.length ?? data;
    this.#device.setUp([type, request, value & 0xff, value >> 8, 0, 0, length, 0]);
    const pipe = { endpoint: 0, odd: true };
    const reading = type >= 0x80;
    const bytes = [];
    for (let last = PACKET; reading && last === PACKET && bytes.length < length; ) {
      const packet = yield* this.#insist(pipe);
      bytes.push(...packet);
      last = packet.length;
    }
    if (!reading && length > 0) {
      yield* this.#insist(pipe, data);
    }
    yield* this.#insist({ endpoint: 0, odd: true }, reading ? [] : undefined);
    yield TURN;
    return bytes;
  }

  *#enumerate() {
    yield 100 * MILLISECOND;
    this.#device.raise(EVENTS.reset);
    yield 10 * MILLISECOND;
    const device = yield* this.#control(0x80, 6, 0x100, 18);
    yield* this.#control(0, 5, ADDRESS);
    yield 2 * MILLISECOND;
    const header = yield* this.#control(0x80, 6, 0x200, 9);
    const whole = yield* this.#control(0x80, 6, 0x200, header[2]);
    for (const index of [0, device[14], device[15]]) {
      const text = yield* this.#control(0x80, 6, 0x300 + index, 255);
      if (text[0] !== text.length || text.slice(2).some((byte, i) => index > 0 && (byte === 0) !== (i % 2 === 1))) {
        fail(`the USB string ${index} is malformed`);
      }
    }
    this.#bulk = {};
    for (let at = 0; at < whole.length; at += whole[at]) {
      if (whole[at + 1] === 5 && whole[at + 3] === 2) {
        this.#bulk[whole[at + 2] >= 0x80 ? 'in' : 'out'] = { endpoint: whole[at + 2] & 15, odd: false };
      }
    }
    if (this.#device.address !== ADDRESS || !this.#bulk.in || !this.#bulk.out) {
      fail('the USB device has not taken its address, or is no serial port');
    }
    yield* this.#control(0, 9, 1);
    this.#state = CLOSED;
    this.attachment = ++this.#attachments;
  }

  /** Opening sets the rate and raises DTR and RTS, and closing drops them. */
  *#setLine(earlier) {
    const [open, baud] = [this.#state !== CLOSED, this.#baud];
    yield* earlier ?? [];
    if (open) {
      yield* this.#control(0x21, 0x20, 0, [baud & 0xff, (baud >> 8) & 0xff, baud >> 16, 0, 0, 0, 8]);
    }
    yield* this.#control(0x21, 0x22, open ? 3 : 0);
  }
}
