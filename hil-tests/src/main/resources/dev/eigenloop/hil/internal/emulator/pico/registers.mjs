import { BasePeripheral } from './rp2040js/dist/esm/index.js';

/** A peripheral whose registers keep what is written, unless "reads" or "writes" has a function for their offset. */
export class Registers extends BasePeripheral {
  stored = new Int32Array(64);
  reads = {};
  writes = {};

  at(offset) {
    return this.stored[offset >> 2];
  }

  readUint32(offset) {
    return (this.reads[offset]?.() ?? this.stored[offset >> 2]) >>> 0;
  }

  writeUint32(offset, value) {
    this.stored[offset >> 2] = value;
    this.writes[offset]?.(value);
    this.settle();
  }

  /** Brings the interrupt up to date. */
  settle() {}
}
