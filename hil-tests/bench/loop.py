"""The same host as loop.c, with pyserial and NumPy. Usage: loop.py PORT ORDER"""
import binascii
import struct
import sys

import numpy as np
import serial


def encode(body):
    pieces = (body + struct.pack("<H", binascii.crc_hqx(body, 0xFFFF))).split(b"\0")
    return b"".join(bytes([len(piece) + 1]) + piece for piece in pieces) + b"\0"


def decode(frame):
    pieces = []
    while frame:
        pieces.append(frame[1 : frame[0]])
        frame = frame[frame[0] :]
    plain = b"\0".join(pieces)
    return plain if plain[-2:] == struct.pack("<H", binascii.crc_hqx(plain[:-2], 0xFFFF)) else b""


def main():
    size = 5 + int(sys.argv[2])
    law = 0.02 * np.random.default_rng(1).random((size, size))
    state = np.zeros(size)
    port = serial.Serial(sys.argv[1], 500_000)
    actuators = b"".join(struct.pack("<Bf", channel, 0) for channel in range(5))
    port.write(b"\0" + encode(struct.pack("<BHHIBH", 3, 1, 0, 1_000_000, 1, 100) + bytes([5, 0, 1, 2, 3, 4, 5]) + actuators))
    rest = b""
    while True:
        *frames, rest = (rest + port.read(max(1, port.in_waiting))).split(b"\0")
        for plain in map(decode, frames):
            if plain[:1] == b"\x84":
                tick, *state[:5] = struct.unpack_from("<xH5x5f", plain)
                port.write(encode(struct.pack("<BHB5f", 4, (tick + 1) & 0xFFFF, 1, *(law[:5] @ state))))
                state[5:] = law[5:] @ state


main()
