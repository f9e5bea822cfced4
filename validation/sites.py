"""The published profiles of four downhole arrays, and their models. docs/validation.md gives the sources."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

import fem
from validation.rule import Layer, site_model

_WILDLIFE = (
    Layer(1.5, 99, 1600, friction_angle=28),
    Layer(1.0, 99, 1928, friction_angle=28),
    Layer(4.3, 116, 2000, friction_angle=32, blow_count=15.7, is_sand=True),
    Layer(0.7, 116, 2000, friction_angle=32, is_sand=True),
)
_WILDLIFE_RECORDED = 43.9  # s, the length of the surface's record
_KUSHIRO = (
    Layer(2, 249, 1540, friction_angle=40),
    Layer(7, 249, 1720, friction_angle=40, blow_count=26, is_sand=True),
    Layer(14, 326, 1980, friction_angle=48, is_sand=True),
    Layer(9, 265, 1730, friction_angle=37),
    Layer(4, 341, 1760, friction_angle=44),
    Layer(8, 286, 1700, friction_angle=44),
    Layer(8, 302, 2000, friction_angle=45),
    Layer(25, 341, 1730, friction_angle=44),
)
_FKSH14 = (
    Layer(2, 120, 1466),
    Layer(6, 190, 1900),
    Layer(44, 280, 1900),
    Layer(54, 1030, 2125),
    Layer(9, 1210, 2243),
)


@dataclass(frozen=True)
class Case:
    """A model, made from the folder of data, and the file of the surface's record if there is one."""

    model: Callable[[Path], fem.Model]
    measured: str | None = None


def wildlife(
    folder: Path, component: str = "NS", water_depth: float = 1.2, liquefies: bool = True
) -> fem.Model:
    """The Wildlife array in the Superstition Hills earthquake of 1987."""
    layers = _WILDLIFE if liquefies else [replace(layer, blow_count=None) for layer in _WILDLIFE]
    end = _WILDLIFE_RECORDED if component == "NS" else None
    model = site_model(layers, water_depth, folder / "wildlife-1987-7.5m.csv", component=component, end=end)
    return _with_probes(model, 2.9, 4.65, 6.4)


def permeable_wildlife(folder: Path) -> fem.Model:
    """The same, with every layer ten times as permeable."""
    model = wildlife(folder)
    return model.with_values(
        {f"materials.{name}.permeability": 10 * soil.permeability for name, soil in model.materials.items()}
    )


def fksh14(folder: Path) -> fem.Model:
    """The KiK-net station FKSH14 on 11 March 2011."""
    table = np.genfromtxt(folder / "fksh14-curves.csv", delimiter=",", names=True)
    strains = (table["strain_percent"] / 100).tolist()
    layers = [
        replace(layer, curve=list(zip(strains, table[f"G_ratio_{number}"].tolist(), strict=True)))
        for number, layer in enumerate(_FKSH14, start=1)
    ]
    return site_model(layers, None, folder / "fksh14-2011-borehole.csv")


def kushiro(folder: Path, component: str) -> fem.Model:
    """Kushiro Port in 1993."""
    return _with_probes(site_model(_KUSHIRO, 2.0, folder / "kushiro-1993-77m.csv", component=component), 5.5)


def lotung(folder: Path) -> fem.Model:
    """The Lotung array in 1986, from east to west."""
    rows = np.loadtxt(folder / "lotung-profile.csv", delimiter=",", skiprows=1).tolist()
    layers = [
        Layer(thickness, velocity, density, undrained_strength=strength, poisson=0.48)
        for thickness, velocity, _, density, strength in rows
    ]
    return _with_probes(site_model(layers, None, folder / "lotung-1986-47m.csv", component="EW"), 6, 11, 17)


def _with_probes(model: fem.Model, *depths: float) -> fem.Model:
    return model.with_values({"probes": {f"{100 * depth:.0f}cm": {"at": (0, -depth)} for depth in depths}})


_WILDLIFE_SURFACE = "wildlife-1987-surface-ns.csv"
CASES: Mapping[str, Case] = {
    "wildlife-ns": Case(wildlife, _WILDLIFE_SURFACE),
    "wildlife-ns-low-water": Case(partial(wildlife, water_depth=2.0), _WILDLIFE_SURFACE),
    "wildlife-ns-permeable": Case(permeable_wildlife, _WILDLIFE_SURFACE),
    "wildlife-ns-no-liquefaction": Case(partial(wildlife, liquefies=False), _WILDLIFE_SURFACE),
    "fksh14": Case(fksh14, "fksh14-2011-surface.csv"),
    "wildlife-ew": Case(partial(wildlife, component="EW")),
    "kushiro-h1": Case(partial(kushiro, component="H1")),
    "kushiro-h2": Case(partial(kushiro, component="H2")),
    "lotung-ew": Case(lotung),
}
