"""Turns an RP2040's flash contents, on stdin, into UF2 blocks, on stdout."""
import struct
import sys

MAGIC = (0x0A324655, 0x9E5D5157, 0x0AB16F30)
HAS_FAMILY = 0x2000
RP2040 = 0xE48BFF56
FLASH = 0x10000000
PAGE = 256  # The boot ROM takes no other size.

image = sys.stdin.buffer.read()
starts = range(0, len(image), PAGE)
for number, start in enumerate(starts):
    header = (*MAGIC[:2], HAS_FAMILY, FLASH + start, PAGE, number, len(starts), RP2040)
    sys.stdout.buffer.write(struct.pack("<8I476sI", *header, image[start : start + PAGE], MAGIC[2]))
