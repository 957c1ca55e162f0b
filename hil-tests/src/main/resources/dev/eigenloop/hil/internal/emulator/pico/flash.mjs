// Takes a UF2 file as the boot ROM does.
import { readFileSync } from 'node:fs';
import { fail } from './stdio.mjs';

const FLASH = 0x10000000;
const RP2040 = 0xe48bff56;
const PAGE = 256;

/** The second stage of the boot, which is the first page, ends in its CRC-32/MPEG-2. */
function secondStageIsSound(flash) {
  let crc = -1;
  for (const byte of flash.subarray(0, PAGE - 4)) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) {
      crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
    }
  }
  return crc === flash.readInt32LE(PAGE - 4);
}

/** Returns the flash's contents. */
export function readUf2(path) {
  const file = readFileSync(path);
  const blocks = Math.floor(file.length / 512);
  const flash = Buffer.alloc(Math.max(1, blocks) * PAGE, 0xff);
  for (let i = 0; i < blocks; i++) {
    const word = (index) => file.readUInt32LE(512 * i + 4 * index);
    const expected = [0x0a324655, 0x9e5d5157, 0x2000, FLASH + PAGE * i, PAGE, i, blocks, RP2040];
    if (expected.some((value, index) => word(index) !== value) || word(127) !== 0x0ab16f30) {
      fail(`block ${i} of ${path} is not one of an RP2040's image`);
    }
    file.copy(flash, PAGE * i, 512 * i + 32, 512 * i + 32 + PAGE);
  }
  if (!secondStageIsSound(flash)) {
    fail(`${path} is not an image that the boot ROM would start`);
  }
  return flash;
}
