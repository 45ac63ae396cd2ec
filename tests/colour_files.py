"""Files with colour tags, written byte by byte from the standards."""

import struct
import zlib
from pathlib import Path

import numpy as np

import fieldlight
from oracle import colour

D50 = colour.XYZ_to_xy([0.9642, 1, 0.8249])
SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
LIGHTNESS_CURVE = (3, 1 / 1.16, 0.16 / 1.16, 1 / 9.033, 0.08)


def read(path, **options):
    return np.array([frame.rgb() for frame in fieldlight.read_frames(path, **options)], int)


def fixed(*numbers):
    return np.round(np.ravel(numbers) * 65536).astype(">i4").tobytes()


def profile(space, tags, kind=b"mntr", version=4):
    tags = {b"wtpt": b"XYZ \0\0\0\0" + fixed(0.9642, 1, 0.8249), **tags}
    table, body, start = b"", b"", 132 + 12 * len(tags)
    for name, data in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    head = struct.pack(">I4xI4s4s4s12x4s28x", start + len(body), version << 24, kind, space, b"XYZ ", b"acsp")
    return (head + fixed(0.9642, 1, 0.8249)).ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + body


def curve(parameters):
    return struct.pack(">4s4xH2x", b"para", 3 if len(parameters) == 5 else 0) + fixed(*parameters)


def to_d50_xyz(name):
    return colour.RGB_to_XYZ(np.eye(3), name, D50, "Bradford")


def matrix_profile(name, parameters, extra=None):
    channels = b"r", b"g", b"b"
    tags = {c + b"XYZ": b"XYZ \0\0\0\0" + fixed(*xyz) for c, xyz in zip(channels, to_d50_xyz(name), strict=True)}
    return profile(b"RGB ", tags | {c + b"TRC": curve(parameters) for c in channels} | (extra or {}))


def table_profile(space, corner_lights, gamma):
    """A lut16 whose corners have these linear sRGB colours, after a gamma on each input."""
    inputs = round(np.log2(len(corner_lights)))
    head = struct.pack(">4s4xBBBx", b"mft2", inputs, 3, 2) + fixed(*np.eye(3)) + struct.pack(">HH", 1024, 2)
    ramps = np.tile(np.linspace(0, 1, 1024) ** gamma * 65535, inputs)
    numbers = np.concatenate([ramps, (corner_lights @ to_d50_xyz("sRGB")).ravel() * 32768, [0, 65535] * 3])
    return profile(space, {b"A2B0": head + numbers.round().astype(">u2").tobytes()}, b"scnr", 2)


def chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def iccp(data):
    return chunk(b"iCCP", b"name\0\0" + zlib.compress(data))


def gama(gamma):
    return chunk(b"gAMA", struct.pack(">I", round(100_000 / gamma)))


def chrm(name):
    space = colour.RGB_COLOURSPACES[name]
    return chunk(b"cHRM", (np.vstack([space.whitepoint, space.primaries]) * 100_000).round().astype(">u4").tobytes())


def cicp(primaries, transfer, full_range=1):
    return chunk(b"cICP", bytes([primaries, transfer, 0, full_range]))


def png(path, coded, chunks, bits=16, animated=False):
    """`coded` is (h, w, 1 or 3) in 0..1. An animation shows it twice."""
    height, width, channels = coded.shape
    samples = (coded * (2**bits - 1)).round().astype(f">u{bits // 8}")
    pixels = zlib.compress(b"".join(b"\0" + row.tobytes() for row in samples))
    body = chunk(b"IDAT", pixels)
    if animated:
        first, second = (chunk(b"fcTL", struct.pack(">5I2H2x", n, width, height, 0, 0, 1, 10)) for n in (0, 1))
        body = chunk(b"acTL", struct.pack(">II", 2, 0)) + first + body + second + chunk(b"fdAT", b"\0\0\0\2" + pixels)
    header = chunk(b"IHDR", struct.pack(">IIBB3x", width, height, bits, channels - 1))
    Path(path).write_bytes(b"\x89PNG\r\n\x1a\n" + header + chunks + body + chunk(b"IEND", b""))
    return path


def add_to_sample_entry(path, name, data):
    """Put a box into the only track of an MP4 or MOV that has its index last."""
    file = bytearray(Path(path).read_bytes())
    box = struct.pack(">I4s", 8 + len(data), name) + data
    starts = [file.rindex(b"moov") - 4]
    for parent in (b"trak", b"mdia", b"minf", b"stbl", b"stsd"):
        starts.append(file.index(parent, starts[-1]) - 4)
    starts.append(starts[-1] + 16)
    for start in starts:
        file[start : start + 4] = (int.from_bytes(file[start : start + 4]) + len(box)).to_bytes(4)
    after_fixed_fields = starts[-1] + 86
    Path(path).write_bytes(file[:after_fixed_fields] + box + file[after_fixed_fields:])
