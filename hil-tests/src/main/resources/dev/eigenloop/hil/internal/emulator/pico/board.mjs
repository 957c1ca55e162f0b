// A Pico and what is wired to it. rp2040js supplies the processor, clocks, pads, DMA and PIO's instructions. Its other
// peripherals take no time, or have faults, so they are modelled here. A reset makes a new chip.
import { RP2040 } from './rp2040js/dist/esm/index.js';
import { SimulationClock } from './rp2040js/dist/esm/clock/simulation-clock.js';
import { Adc, AnalogInput } from './adc.mjs';
import { readUf2 } from './flash.mjs';
import { I2cBus, I2cMaster } from './i2c.mjs';
import { Encoder, StepperDriver } from './motion.mjs';
import { Pins } from './pins.mjs';
import { pacePio } from './pio.mjs';
import { Pwm } from './pwm.mjs';
import { fail } from './stdio.mjs';
import { SamplingInstants, Timer, Watchdog } from './timer.mjs';
import { Uart, UartWires } from './uart.mjs';
import { UsbController } from './usb-controller.mjs';
import { UsbHost } from './usb-host.mjs';

const SECOND_STAGE = 0x20041f00;
const SPARE_MEMORY = 0x20030000;
const EXCEPTION_CYCLES = 15;
const TICK_ALARM = 1;

/** The boot ROM's code for the routine that shows its drive. */
const USB_BOOT = 0x4255;

export class Board {
  clock = new SimulationClock();
  resets = 0;
  lastTick = 0;
  inBootRom = false;
  sampling = new SamplingInstants();
  encoders = [];
  steppers = [];
  pins = new Pins(this);
  analog = [0, 1, 2, 3].map(() => new AnalogInput(this.clock));
  wires = new UartWires(this);
  usbHost = new UsbHost(this);
  bus = new I2cBus(this);

  /** Null while it is held in reset. */
  chip = null;
  #flash;
  #watchdog = { reason: 0, scratch: new Uint32Array(8) };
  #stopped = false;
  #hang = null;
  #restart = false;

  /** Makes an alarm that a reset of the chip leaves alone. */
  outsideAlarm(callback) {
    return Object.assign(this.clock.createAlarm(callback), { outside: true });
  }

  load(path) {
    this.#flash = readUf2(path);
    this.#start();
  }

  /** Without power (1) or by its RUN pin (2); 0 lets it start. */
  hold(source) {
    if (source !== 0) {
      this.#watchdog = { reason: 0, scratch: new Uint32Array(8) };
      this.#reset();
    } else if (this.chip === null) {
      this.#start();
    }
  }

  hang(interruptsOn) {
    this.#hang = this.chip === null ? null : { interruptsOn };
  }

  placeEncoder(index, a, b) {
    this.encoders[index] = new Encoder(this, a, b);
  }

  placeStepper(index, step, direction) {
    this.steppers[index] = new StepperDriver(this, step, direction);
  }

  /** Returns the share of the time that a pin is high, and the frequency of its pulses or 0. */
  pulses(pin) {
    const gpio = this.chip?.gpio[pin];
    return gpio?.functionSelect === 4 ? this.chip.pwm.pulses(pin) : [this.pins.isDrivenHigh(pin) ? 1 : 0, 0];
  }

  run(until, done) {
    const { clock } = this;
    while (clock.nanos < until && !done()) {
      const core = this.chip?.core;
      if (this.#restart) {
        this.#reset();
        this.#start();
      } else if (this.#hang !== null && core?.IPSR === 0) {
        this.#beginHang(core);
      } else if (!core || this.#stopped || core.waiting) {
        clock.tick(Math.max(0, Math.min(until, clock.nextAlarm?.nanos ?? until) - clock.nanos));
      } else {
        const cycle = 1e9 / this.chip.clkSys;
        for (let i = 0; i < 32 && !core.waiting && !this.#stopped && clock.nanos < until; i++) {
          clock.tick(core.executeInstruction() * cycle);
        }
      }
    }
  }

  /** With interrupts on, the program sleeps in a loop that it never leaves. */
  #beginHang(core) {
    this.#stopped = !this.#hang.interruptsOn;
    this.#hang = null;
    this.chip.writeUint32(SPARE_MEMORY, 0xe7fdbf30);
    core.PC = SPARE_MEMORY;
    core.PM = false;
    core.interruptsUpdated = true;
    core.waiting = false;
  }

  #reset() {
    for (let alarm = this.clock.nextAlarm; alarm; alarm = alarm.next) {
      if (!alarm.outside) {
        alarm.cancel();
      }
    }
    this.chip = null;
    this.resets++;
    this.lastTick = 0;
    this.inBootRom = this.#stopped = this.#restart = false;
    this.#hang = null;
    this.wires.uart = null;
    this.usbHost.detach();
    this.pins.connect(null);
  }

  #start() {
    const chip = (this.chip = new RP2040(this.clock));
    const quiet = () => {};
    chip.logger = {
      debug: quiet,
      info: quiet,
      warn: (part, text) => /CortexM0|RP2040$/.test(part) && fail(text),
      error: (part, text) => fail(text),
    };
    chip.flash.set(this.#flash);
    this.#replacePeripherals(chip);
    this.#standInForBootRom(chip);
    const { core } = chip;
    const enter = core.exceptionEntry.bind(core);
    let owed = 0;
    core.exceptionEntry = (number) => {
      owed += EXCEPTION_CYCLES;
      enter(number);
    };
    const leave = core.exceptionReturn.bind(core);
    core.exceptionReturn = (value) => {
      leave(value);
      this.clock.tick((2 * owed * 1e9) / chip.clkSys);
      owed = 0;
    };
  }

  #replacePeripherals(chip) {
    const masters = [new I2cMaster(chip, 0, this.bus), new I2cMaster(chip, 1, this.bus)];
    chip.pwm = new Pwm(chip);
    chip.usbCtrl = new UsbController(chip, this.usbHost);
    Object.assign(chip.peripherals, {
      0x40034: (this.wires.uart = new Uart(chip, this.wires)),
      0x40044: masters[0],
      0x40048: masters[1],
      0x4004c: new Adc(chip, this.analog),
      0x40050: chip.pwm,
      0x40054: new Timer(chip, (alarm) => (this.lastTick = alarm === TICK_ALARM ? this.clock.nanos : this.lastTick)),
      0x40058: new Watchdog(chip, this.#watchdog, () => (this.#restart = this.#stopped = true)),
      0x50110: chip.usbCtrl,
    });
    const resets = chip.peripherals[0x4000c];
    const write = resets.writeUint32.bind(resets);
    resets.writeUint32 = (offset, value) => {
      masters.forEach((master, i) => offset === 0 && (value & (8 << i)) !== 0 && master.reset());
      write(offset, value);
    };
    chip.onAnalogStart = () => this.sampling.note(this.clock.nanos);
    this.pins.connect(chip, pacePio(chip));
  }

  /** It starts the second stage, and has one routine: looking up the one that shows its drive stops the program. */
  #standInForBootRom(chip) {
    chip.bootrom[0x10 / 4] = 0x0301754d;
    chip.bootrom[0x18 / 4] = 0x101;
    chip.bootrom[0x100 / 4] = 0xbe00;
    chip.onBreak = () => {
      if (chip.core.PC > 0x4000 || chip.core.registers[1] !== USB_BOOT) {
        fail(`the image crashed at ${chip.core.PC.toString(16)}`);
      }
      this.#reset();
      this.inBootRom = this.#stopped = true;
    };
    chip.sram.set(this.#flash.subarray(0, 256), SECOND_STAGE - 0x20000000);
    chip.core.SP = SECOND_STAGE;
    chip.core.LR = 0;
    chip.core.PC = SECOND_STAGE;
  }
}
