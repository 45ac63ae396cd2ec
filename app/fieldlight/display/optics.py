"""The colour model: what light given LED levels and transmittances make.

It works in native coordinates, in which the red, green and blue LEDs are the unit vectors.
"""

from dataclasses import dataclass

import numpy as np

from fieldlight import colorimetry
from fieldlight.arrays import Array
from fieldlight.settings.options import Values


@dataclass(frozen=True, eq=False)
class Optics:
    native_to_srgb: Array  # 3×3
    modulated: Array  # (4 LEDs, 3): native light at level 1 that the LC controls
    leaked: Array  # (4 LEDs, 3): and that passes a closed pixel
    crosstalk: Array  # (3 LEDs, 3 filters); rows sum to 1
    costs: Array  # (4 LEDs,): energy at level 1; R + G + B = 1

    @classmethod
    def from_profile(cls, profile: Values) -> "Optics":
        leds = profile["leds"]
        white_led = leds["w"] or {"xy": profile["white"], "leakage": None, "efficacy": np.inf}
        four = [leds["r"], leds["g"], leds["b"], white_led]
        to_xyz = colorimetry.rgb_to_xyz_matrix([led["xy"] for led in four[:3]], profile["white"])
        # Rounded, so that sRGB primaries give the identity and true zeros.
        to_srgb = (colorimetry.xyz_to_srgb_matrix(profile["white"]) @ to_xyz).round(12)
        white = np.linalg.solve(to_xyz, colorimetry.xy_to_xyz(white_led["xy"])).round(12)
        native = np.vstack([np.eye(3), white])
        leakage = np.array([[profile["leakage"] if led["leakage"] is None else led["leakage"]] for led in four])
        crosstalk = np.array(profile["crosstalk"] or np.eye(3))
        energy = np.array([1 / 3, 1 / 3, 1 / 3, 1]) / [led["efficacy"] for led in four]
        return cls(
            to_srgb,
            native * (1 - leakage),
            native * leakage,
            crosstalk / crosstalk.sum(axis=1, keepdims=True),
            energy / energy[:3].sum(),
        )

    @property
    def srgb_to_native(self) -> Array:
        return np.linalg.inv(self.native_to_srgb)

    @property
    def leaks(self) -> bool:
        return bool(self.leaked.any())

    def light(self, levels: Array, transmittance: Array) -> Array:
        """Linear sRGB from (..., 4) LED levels and (..., 1) or, behind filters, (..., 3) transmittances."""
        if transmittance.shape[-1] == 3:
            transmittance = transmittance @ self.crosstalk.T
        return (levels @ self.modulated * transmittance + levels @ self.leaked) @ self.native_to_srgb.T
