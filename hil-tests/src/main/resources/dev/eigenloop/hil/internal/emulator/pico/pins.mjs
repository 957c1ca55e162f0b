const COUNT = 30;

/** What is on each pin: the chip's own output, or else whatever drives it from outside, or else its pull. */
export class Pins {
  #outside = new Array(COUNT).fill(null);
  #inverted = new Array(COUNT).fill(false);
  #chatters = new Map();
  #watchers = new Map();
  #chip = null;
  #beforeChange;
  #levels = 0;

  constructor(board) {
    this.board = board;
  }

  /** Joins them to a chip that has just started, or to none. */
  connect(chip, beforeChange) {
    this.#chip = chip;
    this.#beforeChange = beforeChange;
    this.#levels = 0;
    this.#watchers.forEach((watcher) => watcher());
    if (chip !== null) {
      Object.defineProperty(chip, 'gpioValues', { get: () => this.#levels });
      chip.gpio.forEach((gpio, pin) => {
        gpio.refreshInput = () => this.#refresh(pin);
        gpio.addListener(() => {
          this.#refresh(pin);
          this.#watchers.get(pin)?.();
        });
      });
    }
  }

  /** Calls back whenever the chip changes what it does to a pin. */
  watch(pin, watcher) {
    this.#watchers.set(pin, watcher);
  }

  set(pin, high) {
    if (this.#outside[pin] !== high) {
      this.#outside[pin] = high;
      this.#refresh(pin);
    }
  }

  /** Inverts a driven pin again and again, until some time. */
  chatter(pin, interval, until) {
    this.#chatters.get(pin)?.cancel();
    const alarm = this.board.outsideAlarm(() => {
      this.#inverted[pin] = !this.#inverted[pin];
      this.#refresh(pin);
      if (this.#inverted[pin] || this.board.clock.nanos + interval <= until) {
        alarm.schedule(interval);
      }
    });
    this.#chatters.set(pin, alarm);
    alarm.schedule(interval);
  }

  isOutput(pin) {
    return this.#chip?.gpio[pin].outputEnable ?? false;
  }

  isDrivenHigh(pin) {
    return this.isOutput(pin) && this.#chip.gpio[pin].outputValue;
  }

  outputs() {
    return this.#outside.reduce((mask, _, pin) => mask | (this.isOutput(pin) ? 1 << pin : 0), 0);
  }

  #refresh(pin) {
    const gpio = this.#chip?.gpio[pin];
    if (gpio) {
      const outside = this.#outside[pin];
      const level = gpio.outputEnable ? gpio.outputValue : outside === null ? gpio.pullupEnabled : outside !== this.#inverted[pin];
      const seen = level && gpio.inputEnable;
      if (seen !== ((this.#levels & (1 << pin)) !== 0)) {
        this.#beforeChange(pin);
        this.#levels ^= 1 << pin;
        gpio.setInputValue(seen);
      }
    }
  }
}
