/*
 * Runs a Pico's image on rp2040js, as lines on stdin say. The commands are those of emulator.c, with GP numbers for pins
 * and the same unit of time, 62.5 ns. It has no b, l or m, and has these besides:
 *
 *   a INPUT MILLIVOLTS WHEN   has an analog input reach a value at that time
 *   k USB                     chooses the host's link: USB (1) or the UART (0)
 *   c STATE BAUD              sets the USB host's state, as in usb-host.mjs
 *   z                         starts USB's frames afresh
 *   x STEPPER STEP DIRECTION  puts a stepper's driver on two pins; for y, it is the encoder 4 + STEPPER
 *   o PIN                     adds a pin to those that g prints
 *
 * In place of registers, g prints the pins that are outputs as one number; for each pin of o its duty and its frequency,
 * both times 1e9; and each stepper's count.
 */
import { Board } from './board.mjs';
import { NANOS, print, readLine } from './stdio.mjs';

const board = new Board();
const { pins, usbHost, wires } = board;
const shown = [];
let overUsb = true;

function run(until, toFrame) {
  const link = overUsb ? usbHost.sent : wires.sent;
  link.frameEnded = false;
  board.run(until, () => toFrame && link.frameEnded);
  const numbers = [
    Math.floor(board.clock.nanos / NANOS),
    Math.floor(board.lastTick / NANOS),
    board.resets,
    wires.overruns,
    board.sampling.spread / NANOS,
    board.inBootRom ? -1 : usbHost.attachment,
    pins.outputs(),
    ...shown.flatMap((pin) => board.pulses(pin).map((figure) => figure * 1e9)),
    ...board.steppers.map((stepper) => stepper.count),
    ...link.bytes,
  ];
  usbHost.sent.bytes = [];
  wires.sent.bytes = [];
  print(`= ${numbers.map(Math.round).join(' ')}`);
}

const commands = {
  r: (source) => board.hold(source),
  a: (input, millivolts, when) => board.analog[input].reach(millivolts, when * NANOS),
  p: (pin, level) => pins.set(pin, level !== 0),
  n: (pin, interval, until) => pins.chatter(pin, interval * NANOS, until * NANOS),
  e: (index, a, b) => board.placeEncoder(index, a, b),
  w: (index, when, counts) => board.encoders[index].move(when * NANOS, counts),
  x: (index, step, direction) => board.placeStepper(index, step, direction),
  y: (index, pin, level, count) => (index < 4 ? board.encoders[index] : board.steppers[index - 4]).home.place(pin, level, count),
  u: (when, byte, bit) => (overUsb ? usbHost.feed(when * NANOS, byte) : wires.feed(when * NANOS, byte, bit * NANOS)),
  j: (sda, scl) => board.bus.place(sda, scl),
  s: (how) => board.bus.stick(how),
  k: (usb) => (overUsb = usb !== 0),
  c: (state, baud) => usbHost.setState(state, baud),
  z: () => usbHost.restartFrames(),
  t: (period) => board.sampling.measure(period * NANOS),
  h: (interruptsOn) => board.hang(interruptsOn !== 0),
  o: (pin) => shown.push(pin),
  g: (until, toFrame) => run(until * NANOS, toFrame !== 0),
};

for (let line = readLine(); line !== null; line = readLine()) {
  if (line[0] === 'i') {
    board.load(line.slice(2));
  } else {
    commands[line[0]](...line.split(' ').slice(1).map(Number));
  }
}
