"""What a controller is given and what it returns.

Colours are in the solve's working space: linear sRGB under intensity compensation, and the panel's
native coordinates under colour compensation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.control.roles import Kinds, Role, slots_of
from fieldlight.display.profile import Display
from fieldlight.display.spread import Spread
from fieldlight.settings.options import Option, Values


class Pending(Protocol):
    """A statistic on its way from the GPU. Asking in the next frame costs no wait."""

    def result(self) -> Array: ...


class Scorer(Protocol):
    """Samples of one frame, kept on the GPU."""

    def score(self, candidates: Array) -> Pending:
        """(8, 3) D colours to 8 costs: the mean CIELUV distance of the break-up image from the picture."""
        ...


class Lattice(NamedTuple):
    """Evenly spaced pixels, among which are all those that any of them mixes with on the retina."""

    points: Size
    pitch: int
    hop: int  # pitches that the eye moves from field to field
    origin: tuple[int, int]
    anchor: int  # the field that stays in place
    # It may be cut into square patches, of 2 to this power of points a side, that lie apart.
    patch_bits: int = 16
    patch_pitch: tuple[int, int] = (0, 0)
    patch_origin: tuple[int, int] = (0, 0)
    search_phase: tuple[float, float] = (0, 0)  # in 0..1: where between their places the searched blocks then lie


class Objective(NamedTuple):
    """Break-up has a weight of 1. It is the `pooling`-norm of each pixel's, with lightness weighted by `sharpness`."""

    sharpness: float
    pooling: float
    breakup: float  # about what that norm is, which its slope depends on
    error_weight: float
    drift_weight: float = 0  # of the colour's drift between the two spreads
    spreads: tuple[Spread, ...] = ()  # the widest and the narrowest that the panel may have, or none


class Probe(Protocol):
    """Small statistics of the frame at hand. Grids come back as (rows, columns, values).

    A request that is made again gives the first one's result, which is how `Controller.anticipate` saves a wait.
    """

    def travel(self, grid: Size) -> Array | None:
        """How many cells right and down each cell's content has come since the last picture.

        None unless the method has `motion` and something moves. A repeated picture gives the same again.
        """
        ...

    def votes(self, grid: Size, margin: float) -> Pending:
        """Pixels whose red, green or blue is clearly the smallest, and pixels that aren't black."""
        ...

    def warmth(self, grid: Size) -> Pending:
        """Pixels with r ≥ g, and pixels with b ≥ g."""
        ...

    def colours(self, grid: Size, stride: int = 1) -> Pending:
        """Peak R, G, B and largest channel, then their means."""
        ...

    def samples(self, grid: Size) -> Pending:
        """R, G, B of one pixel in each cell."""
        ...

    def light(self) -> Pending:
        """Every pixel, in linear sRGB whatever the working space. This one is not small."""
        ...

    def codes(self) -> Pending:
        """(n, 3) 8-bit input codes of evenly spaced pixels."""
        ...

    def transmittance_peaks(self, levels: Array, grid: Size, stride: int = 1) -> Pending:
        """Each field's highest transmittance if the frame were solved for these levels."""
        ...

    def slopes(self, levels: Array, lattice: Lattice, objective: Objective, grid: Size) -> Pending:
        """How the cost, break-up in four directions plus weighted colour error, changes with each field's light.

        It comes back as (layers, rows, columns, 4). The first layer has the most R, G and B that a pixel lacks, and
        the worst error. Then comes a layer for each field: the slope for its R, G and B, summed over the cell's
        points. The fourth values of the first three are sums too: the cost, the share of pixels that are plainly
        wrong, and the break-up to the power `pooling`. With `spreads`, another layer for each field has the slopes for
        its drift: half the difference of its light under the two.
        """
        ...

    def scorer(self, shift: int) -> Scorer:
        """For an eye that moves `shift` pixels from field to field."""
        ...


@dataclass(frozen=True, eq=False)
class Setup:
    kinds: Kinds
    levels: Array  # (n, 4): each field's LED levels as the pipeline gives them; white for a chosen field
    zones: Size
    spread: Spread
    picture: Size
    display: Display
    to_srgb: Array  # from the working space
    options: Values

    @property
    def chosen(self) -> list[int]:
        """The fields whose colour is the controller's to choose."""
        return slots_of(self.kinds, Role.CHOSEN)

    def levels_with(self, colours: Array | None = None) -> Array:
        """(n, rows, columns, 4) levels, with the chosen fields' R, G and B multiplied by `colours`."""
        levels = np.tile(self.levels[:, None, None], (1, self.zones.height, self.zones.width, 1))
        if colours is not None:
            levels[self.chosen, ..., :3] *= colours
        return levels


@dataclass(frozen=True, eq=False)
class Plan:
    levels: Array  # (n, rows, columns, 4)
    kinds: Kinds | None = None  # where they differ from the pipeline's
    uniforms: dict[str, Any] = field(default_factory=dict)
    caption: str = ""
    phase: int = 0  # of the order; the planner fills it in
    sets_white_led: bool = False  # or else it takes the grey part of the fields that use it

    def equals(self, other: "Plan") -> bool:
        same_rest = (self.kinds, self.uniforms, self.caption) == (other.kinds, other.uniforms, other.caption)
        return same_rest and np.array_equal(self.levels, other.levels)


class Controller:
    """Decides each cycle's backlight. A seek makes a new one. This base keeps the pipeline's own levels."""

    OPTIONS: ClassVar[Sequence[Option]] = ()
    CHOSEN_FIELDS: ClassVar[int | None] = 0  # None for any number
    # Whether a plan that has long stood for one picture can be taken as final.
    MAY_REST: ClassVar[bool] = True
    # Whether it puts other colours into the R, G and B fields.
    COLOURS_REMAINDER: ClassVar[bool] = False
    # Whether its solve may take the spread from half as many samples each way, which is most of its host time.
    SPREADS_COARSELY: ClassVar[bool] = False
    # Frames of a still picture after which the plan stops improving.
    settling_frames = 1

    def __init__(self, setup: Setup) -> None:
        self.setup = setup

    @classmethod
    def objection(cls, options: Values) -> tuple[str, str] | None:
        """An option that this controller can't work with, and why."""
        return None

    def anticipate(self, probe: Probe) -> None:
        """Ask for what the next `plan` would wait for, if it got this probe. It may get another, so change nothing."""

    def plan(self, probe: Probe) -> Plan:
        return Plan(self.setup.levels_with())
