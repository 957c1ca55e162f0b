import { Registers } from './registers.mjs';
import { fail } from './stdio.mjs';

const [CSR, DIV, CC, TOP, SLICE, EN] = [0x00, 0x04, 0x0c, 0x10, 0x14, 0xa0];

/** The slices' registers. It makes no edges, but says what pulses they ask for. */
export class Pwm extends Registers {
  // What the rest of rp2040js looks at.
  channels = [];
  gpioDirection = -1;
  gpioValue = 0;
  gpioOnInput() {}

  constructor(chip) {
    super(chip, 'PWM');
    this.writes[EN] = (mask) => {
      for (let slice = 0; slice < 8; slice++) {
        this.stored[(slice * SLICE) >> 2] = (this.at(slice * SLICE + CSR) & ~1) | ((mask >> slice) & 1);
      }
    };
  }

  /** Returns the share of the time that a pin is high, and the frequency. */
  pulses(pin) {
    const base = ((pin >> 1) % 8) * SLICE;
    const control = this.at(base + CSR);
    if ((control & 0x33) !== 1) {
      fail(`GP${pin} is given to a PWM slice that is stopped, or in a mode that is not modelled`);
    }
    const counts = (this.at(base + TOP) & 0xffff) + 1;
    const duty = Math.min(1, ((this.at(base + CC) >>> (16 * (pin & 1))) & 0xffff) / counts);
    const inverted = (control & (4 << (pin & 1))) !== 0;
    return [inverted ? 1 - duty : duty, (16 * this.rp2040.clkSys) / (this.at(base + DIV) & 0xfff) / counts];
  }
}
