"""The command that sets quayfem against measured earthquakes, on made-up data: the real ones are not here."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from fem.constants import GRAVITY

ROOT = Path(__file__).parents[1]
TIME = 0.01 * np.arange(40)
BASE = 0.05 * np.sin(2 * np.pi * 5 * TIME)


@pytest.fixture
def command(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    return runpy.run_module("validation.__main__")


@pytest.fixture
def folder(tmp_path):
    def write(name, header, *columns):
        np.savetxt(tmp_path / f"{name}.csv", np.transpose(columns), delimiter=",", header=header, comments="")

    for name in ("wildlife-1987-7.5m", "lotung-1986-47m"):
        write(name, "time (s),NS (g),EW (g)", TIME, BASE, -BASE)
    write("kushiro-1993-77m", "time (s),H1 (g),H2 (g)", TIME, BASE, -BASE)
    write("fksh14-2011-borehole", "time (s),SH (gal)", TIME, 981 * BASE)
    write("fksh14-2011-surface", "time (s),SH (g)", TIME, 2 * BASE)
    header = ",".join(["strain_percent", *(f"G_ratio_{number}" for number in range(1, 6))])
    write("fksh14-curves", header, [0.001, 0.01, 0.1, 1], *[[0.99, 0.81, 0.41, 0.1]] * 5)
    write(
        "lotung-profile", "thickness,vs,vp,density,su", [9, 9], [150, 200], [700, 900], [1900] * 2, [5e4] * 2
    )
    return tmp_path


def test_every_case_makes_a_model_and_sand_has_its_velocity_at_its_middle(command, folder):
    models = {name: case.model(folder) for name, case in command["CASES"].items()}
    assert models["lotung-ew"].site.water_level == 0
    assert models["fksh14"].site.water_level is None
    assert "pm4sand" not in {soil.model for soil in models["wildlife-ns-no-liquefaction"].materials.values()}
    sand = models["wildlife-ns"].materials["layer-3"]
    vertical = GRAVITY * (1.5 * 1600 + 1928 + 2.15 * 2000 - 3.45 * 1000)
    mean = vertical * (2 - np.sin(np.radians(sand.friction))) / 2
    assert sand.sand.modulus_number * np.sqrt(mean * 101.3e3) == pytest.approx(2000 * 116**2, rel=0.02)


def test_the_command_compares_what_it_can_and_names_what_is_missing(command, folder, capsys):
    assert command["main"]([str(folder), "fksh14", "ottawa", "--out", str(folder / "out")]) == 1
    printed = capsys.readouterr()
    assert "ottawa-simple-shear-strength.csv" in printed.err
    rows = {
        cells[1].strip(): cells[2:-1] for line in printed.out.splitlines() if (cells := line.split("|"))[1:]
    }
    assert float(rows["fksh14, measured"][0]) == 0.1
    assert float(rows["over the measured"][0]) == pytest.approx(float(rows["fksh14"][0]) / 0.1, abs=0.011)
    assert (folder / "out" / "surface.png").exists()
