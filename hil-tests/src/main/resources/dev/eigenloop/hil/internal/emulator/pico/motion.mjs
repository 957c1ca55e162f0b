// Encoders, steppers' drivers, and their home switches.

/** A switch that is active while a count is at or below some value. */
class Home {
  #pin = null;
  #count = 0;

  constructor(pins) {
    this.pins = pins;
  }

  place(pin, activeLevel, edge) {
    this.#pin = { pin, high: activeLevel !== 0, edge };
    this.follow(this.#count);
  }

  follow(count) {
    this.#count = count;
    if (this.#pin !== null) {
      this.pins.set(this.#pin.pin, count <= this.#pin.edge === this.#pin.high);
    }
  }
}

/** Its shaft moves at an even speed from one waypoint to the next. */
export class Encoder {
  #count = 0;
  #direction = 0;
  #path;
  #edge;

  constructor(board, a, b) {
    Object.assign(this, { clock: board.clock, pins: board.pins, home: new Home(board.pins), a, b });
    this.#path = [{ when: this.clock.nanos, counts: 0 }];
    this.#edge = board.outsideAlarm(() => {
      this.#count += this.#direction;
      this.#show();
      this.#plan();
    });
    this.#show();
  }

  /** A waypoint replaces those that are not earlier. */
  move(when, counts) {
    const now = this.clock.nanos;
    const ahead = this.#path.findIndex((point) => point.when > now);
    const [from, to] = [this.#path[ahead - 1], this.#path[ahead]];
    const here = ahead < 0 ? this.#path.at(-1).counts : from.counts + ((to.counts - from.counts) * (now - from.when)) / (to.when - from.when);
    const kept = this.#path.filter((point) => point.when > now && point.when < when);
    this.#path = [{ when: now, counts: here }, ...kept, { when, counts }];
    this.#edge.cancel();
    this.#plan();
  }

  /** A and B go through 00, 10, 11, 01 as the count rises. */
  #show() {
    this.pins.set(this.a, ((this.#count + 1) & 2) !== 0);
    this.pins.set(this.b, (this.#count & 2) !== 0);
    this.home.follow(this.#count);
  }

  /** The next edge is where the path is half a count from the present one. */
  #plan() {
    for (let i = 1; i < this.#path.length; i++) {
      const [from, to] = [this.#path[i - 1], this.#path[i]];
      this.#direction = Math.sign(to.counts - from.counts);
      const edge = this.#count + 0.5 * this.#direction;
      if (to.when >= this.clock.nanos && (to.counts - edge) * this.#direction > 0) {
        const due = from.when + ((edge - from.counts) / (to.counts - from.counts)) * (to.when - from.when);
        this.#edge.schedule(Math.max(0, Math.min(due, to.when) - this.clock.nanos));
        return;
      }
    }
  }
}

/**
 * It takes a step only if the signals keep to the slowest common datasheet, the DM542's: 2.5 us high, 2.5 us low, and a
 * direction that is steady from 5 us before the pulse. The direction pin is high for backwards.
 */
export class StepperDriver {
  count = 0;

  constructor(board, step, direction) {
    const { pins, clock } = board;
    this.home = new Home(pins);
    let [rose, fell, turned] = [-Infinity, -Infinity, -Infinity];
    let [high, backwards] = [false, false];
    pins.watch(direction, () => {
      turned = backwards === pins.isDrivenHigh(direction) ? turned : clock.nanos;
      backwards = pins.isDrivenHigh(direction);
    });
    pins.watch(step, () => {
      if (high === pins.isDrivenHigh(step)) {
        return;
      }
      high = !high;
      if (high) {
        rose = clock.nanos;
        return;
      }
      if (clock.nanos - rose >= 2500 && rose - fell >= 2500 && rose - turned >= 5000) {
        this.count += backwards ? -1 : 1;
        this.home.follow(this.count);
      }
      fell = clock.nanos;
    });
  }
}
