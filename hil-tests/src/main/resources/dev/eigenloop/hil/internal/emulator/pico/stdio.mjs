// The emulator's two pipes. They block, since emulated time must stand still meanwhile.
import { readSync, writeSync } from 'node:fs';

/** Nanoseconds in the commands' unit of time. */
export const NANOS = 62.5;

const buffer = Buffer.alloc(65536);
let lines = [''];
let next = 0;

/** Returns null at the end of the input. */
export function readLine() {
  while (next === lines.length - 1) {
    const count = readSync(0, buffer);
    if (count === 0) {
      return null;
    }
    lines = (lines[next] + buffer.toString('utf8', 0, count)).split('\n');
    next = 0;
  }
  return lines[next++];
}

export function print(line) {
  const bytes = Buffer.from(`${line}\n`);
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(1, bytes, done);
  }
}

/** Ends the emulator, since the image has done what a real chip would not survive, or what is not modelled. */
export function fail(reason) {
  print(`# ${reason}`);
  process.exit(3);
}

/** The bytes that reach the host on one link: for each its time, its value and the time of a bit. */
export class SentBytes {
  bytes = [];
  frameEnded = false;
  #last = 0;

  add(nanos, value, bitNanos) {
    this.bytes.push(nanos / NANOS, value, bitNanos / NANOS);
    this.frameEnded ||= value === 0 && this.#last !== 0;
    this.#last = value;
  }
}
