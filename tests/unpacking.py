"""Packed frames taken apart bit by bit, as the projectors' documents describe them."""

import numpy as np

BITS = {"channels": 8, "dlp-3x7": 7, "dlp-4x6": 6}
PLANES = {
    "channels": ["G0 G1 G2 G3 G4 G5 G6 G7", "R0 R1 R2 R3 R4 R5 R6 R7", "B0 B1 B2 B3 B4 B5 B6 B7"],
    "dlp-3x7": ["G1 G2 G3 G4 G5 G6 G7", "R1 R2 R3 R4 R5 R6 R7", "B1 B2 B3 B4 B5 B6 B7"],
    "dlp-4x6": ["G0 G1 G2 G3 G4 G5", "G6 G7 R0 R1 R2 R3", "R4 R5 R6 R7 B0 B1", "B2 B3 B4 B5 B6 B7"],
}


def codes_in(frame, packing):
    def bit(plane):
        return np.asarray(frame).astype(int)[..., "RGB".index(plane[0])] // 2 ** int(plane[1]) % 2

    return np.array([sum(bit(plane) * 2**n for n, plane in enumerate(field.split())) for field in PLANES[packing]])


def quadrants_in(frame, height, width):
    """The pictures in their middles. All round them must be black."""
    frame = np.asarray(frame).astype(int)
    assert frame.shape == (1080, 1920, 3)
    top, left = (540 - height) // 2, (960 - width) // 2
    corners = ((0, 0), (0, 960), (540, 0), (540, 960))
    pictures = np.array([frame[y + top :, x + left :][:height, :width] for y, x in corners])
    assert pictures.sum() == frame.sum()
    return pictures


def linear(bits):
    return {"tone_curve": "linear", "lc_bits": bits}
