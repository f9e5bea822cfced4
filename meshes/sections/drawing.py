"""The dimensions on the drawing of a quay wall or breakwater. Its seaward face is at x = 0."""

from dataclasses import dataclass

from meshes.sections.overlay import DrawingError

# As shares of the height from seabed to crown.
_THINNEST = 0.005
_SNAP = 0.02

_LEAST_SIZE = 1e-3  # m; corners are rounded to a grid, on which a much thinner part would vanish


@dataclass(frozen=True)
class Footing:
    """A toe or a heel: how far it juts out, and its height at its tip and at the wall."""

    width: float
    height: float
    root_height: float


@dataclass(frozen=True)
class Course:
    """A block or a cap, between x = `front` and x = `back`."""

    front: float
    back: float
    bottom: float
    top: float


@dataclass(frozen=True)
class Mound:
    """Rubble under the caisson. Slopes are run over rise; below the seabed it narrows at `trench_slope`."""

    bottom_level: float
    front_berm: float
    back_berm: float
    front_slope: float
    back_slope: float
    trench_slope: float
    lifts: int = 1


@dataclass(frozen=True)
class Backfill:
    """Fill behind the caisson, and the rubble backing in it, if that has a top."""

    level: float
    lifts: int
    backing_top: float | None = None
    backing_width: float = 0.0
    backing_slope: float = 1.0
    lift_levels: tuple[float, ...] = ()


@dataclass(frozen=True)
class Replacement:
    """A trench of other soil. Its floor is at `floor_level` at x = 0, and falls by `floor_fall` a metre."""

    floor_level: float
    floor_fall: float
    front_reach: float
    back_reach: float
    front_slope: float
    back_slope: float


@dataclass(frozen=True)
class Zone:
    """A rectangle of improved ground."""

    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True)
class Dredging:
    """A cut in front of the wall, down to `level` at `slope`, which leaves a `berm` before the toe."""

    level: float
    berm: float
    slope: float


@dataclass(frozen=True)
class CaissonDrawing:
    """The dimensions of a quay wall or breakwater.

    Attributes:
        width: of the caisson or the lowest block, without toe and heel.
        layer_bottoms: under x = 0, from the seabed down.
        water_levels: the mesh will follow these, so no lift ends just beside one.
        front_width, back_width: from the caisson's faces to the sides of the model; chosen if None.
        layer_falls: how far each layer's bottom falls in a metre toward the land; none if all are level.
        blocks: those on top of the lowest, from the bottom up.
    """

    width: float
    base_level: float
    crown_level: float
    seabed_level: float
    layer_bottoms: tuple[float, ...]
    mound: Mound | None = None
    backfill: Backfill | None = None
    water_levels: tuple[float, ...] = ()
    front_width: float | None = None
    back_width: float | None = None
    layer_falls: tuple[float, ...] = ()
    toe: Footing | None = None
    heel: Footing | None = None
    blocks: tuple[Course, ...] = ()
    cap: Course | None = None
    replacement: Replacement | None = None
    zones: tuple[Zone, ...] = ()
    dredging: Dredging | None = None

    @property
    def height(self) -> float:
        """From seabed to crown."""
        return self.crown_level - self.seabed_level

    @property
    def thinnest(self) -> float:
        """The least size of any part, m."""
        return max(_THINNEST * self.height, _LEAST_SIZE)

    @property
    def snap(self) -> float:
        """The distance within which the toe of a slope goes to a corner, m."""
        return _SNAP * self.height

    @property
    def base_front(self) -> float:
        """x of the base's seaward edge."""
        return -self.toe.width if self.toe else 0.0

    @property
    def base_back(self) -> float:
        """x of the base's landward edge."""
        return self.width + self.heel.width if self.heel else self.width

    @property
    def is_buried(self) -> bool:
        """Whether the base lies below the seabed."""
        return self.base_level < self.seabed_level

    @property
    def foot_level(self) -> float:
        """Where the wall comes out of the ground: the base, or the seabed over a buried one."""
        return max(self.base_level, self.seabed_level)

    @property
    def courses(self) -> tuple[Course, ...]:
        """The caisson or the lowest block, then all that stands on it."""
        top = self.blocks[0].bottom if self.blocks else self.crown_level
        lowest = Course(0.0, self.width, self.base_level, top)
        return (lowest, *self.blocks, *filter(None, [self.cap]))

    def require_above(self, key: str, level: float, lower: float, what: str) -> None:
        """Refuse a level that is not clearly above another."""
        if level <= lower or level - lower < self.thinnest:
            raise DrawingError(
                key, f"should be at least {self.thinnest:.2g} m above {what}, {lower:g}; got {level:g}"
            )

    def require_below(self, key: str, level: float, upper: float, what: str) -> None:
        """Refuse a level that is not clearly below another."""
        if upper - level < self.thinnest:
            raise DrawingError(
                key, f"should be at least {self.thinnest:.2g} m below {what} ({upper:g}); got {level:g}"
            )

    def require_size(self, key: str, size: float) -> None:
        """Refuse a part that is too thin to mesh."""
        if size < self.thinnest:
            raise DrawingError(key, f"should be at least {self.thinnest:.2g} m; got {size:g}")

    def refuse_sliver(self, key: str, value: float, other: float, what: str) -> None:
        """Refuse a level or a position that just misses another."""
        if 1e-9 < abs(value - other) < self.thinnest:
            raise DrawingError(
                key,
                f"{value:g} leaves a sliver against {what} ({other:g}); "
                f"make them equal, or at least {self.thinnest:.2g} m apart",
            )
