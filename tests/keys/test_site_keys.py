"""The keys of a site, against the exact transfer function of a layer."""

import tomllib

import numpy as np
import pytest
from pytest import approx

import fem
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.model.unused import unused_keys
from fem.motions.measures import response_spectrum

SITE = """
[materials]
soil = { shear_wave_velocity = 160, poisson = 0.25, density = 1800, damping = 0.05 }
rock = { shear_wave_velocity = 500, poisson = 0.25, density = 2200 }

[site]
layers = [{ material = "soil", thickness = 12 }, { material = "rock", thickness = 0.01 }]
motion = { type = "synthetic", peak = 1, duration = 1.5, predominant_frequency = 4 }
"""


@pytest.fixture(scope="module")
def site(column, tmp_path_factory):
    return type(column)(SITE, tmp_path_factory)


def exact(quake, depth=0.0, impedance=1800 * 160 / (2200 * 500), hertz=5.0, speed=160, column="motion.ax"):
    """The acceleration at a depth of the viscous layer, and the displacement from its foot."""
    given = quake.history[column]
    count = 16 * len(given)
    omega = 2 * np.pi * np.fft.rfftfreq(count, quake.summary["time_step"])
    omega[0] = 1e-3
    stiffening = np.sqrt(1 + 2j * 0.05 * omega / (2 * np.pi * hertz))
    k = omega / (speed * stiffening)
    surface = np.fft.rfft(given, count) / (np.cos(12 * k) + 1j * impedance * stiffening * np.sin(12 * k))
    sway = surface * (np.cos(12 * k) - np.cos(depth * k)) / omega**2
    return tuple(np.fft.irfft(each, count)[: len(given)] for each in (surface * np.cos(depth * k), sway))


def misfit(found, expected):
    return np.abs(found - expected).max() / np.abs(expected).max()


@pytest.mark.keys("Model", "site")
@pytest.mark.keys("Site", "layers", "motion")
@pytest.mark.keys("SiteLayer", "material", "thickness")
@pytest.mark.keys("DynamicStage", "site_response")
def test_the_tables_and_the_summary_are_those_of_the_exact_layer(site):
    quake = site.run()["quake"]
    surface = exact(quake)[0]
    assert misfit(quake.table("surface")["ax"], surface) < 0.03
    spectrum = quake.table("spectrum")
    step = quake.summary["time_step"]
    expected = response_spectrum(surface, step, spectrum["period"])
    assert spectrum["surface"] == approx(expected, rel=0.03)
    assert spectrum["input"][0] == approx(1, rel=0.03)

    peaks = quake.table("peaks")
    depths = peaks["depth"][:-1]
    acceleration, sway = np.array([exact(quake, depth) for depth in depths]).transpose(1, 0, 2)
    assert misfit(peaks["ax"][:-1], np.abs(acceleration).max(axis=1)) < 0.03
    assert misfit(peaks["ux"][:-1], np.abs(sway).max(axis=1)) < 0.03
    strain = np.abs(np.diff(sway, axis=0)).max(axis=1) / np.diff(depths)
    assert quake.table("strains")["shear_strain"][:-1] == approx(strain, rel=0.03)
    assert quake.summary["site"] == approx(
        {
            "peak_input": 1,
            "peak_acceleration": np.abs(surface).max(),
            "peak_response": expected.max(),
            "peak_period": spectrum["period"][expected.argmax()],
            "peak_shear_strain": strain.max(),
            "peak_strain_depth": depths[strain.argmax() :][:2].mean(),
        },
        rel=0.03,
    )


@pytest.mark.keys("Site", "bottom", "damping_frequency", "vertical_motion", "time_step")
def test_a_fixed_bottom_takes_the_motion_as_it_is_in_both_directions(site):
    changes = {"bottom": "fixed", "damping_frequency": 2, "time_step": 0.002}
    changes["vertical_motion"] = {"type": "synthetic", "peak": 0.5, "duration": 1.5, "seed": 3}
    quake = site.run({f"site.{key}": value for key, value in changes.items()})["quake"]
    assert quake.summary["time_step"] == approx(0.002)
    assert misfit(quake.table("surface")["ax"], exact(quake, impedance=0, hertz=2)[0]) < 0.03
    upward = exact(quake, impedance=0, hertz=2, speed=160 * 3**0.5, column="motion.ay")[0]
    assert misfit(quake.history["probes.surface.ay"], upward) < 0.03


@pytest.mark.keys("Site", "highest_frequency", "water_level")
@pytest.mark.parametrize(("hertz", "level", "cells"), [(20, -4.1, 10), (40, 0, 16), (40, 30, 16)])
def test_the_column_is_one_cell_wide_and_follows_the_water(site, hertz, level, cells):
    changes = {"site.highest_frequency": hertz, "site.water_level": level, "site.motion.duration": 0.5}
    changes |= {"materials.soil.porosity": 0.4, "materials.soil.permeability": 1e-5, "water.density": 1000}
    gravity = site.run(changes)["gravity"]
    assert len(gravity.grid.cells) == cells
    assert gravity.frame().point_data["pore_pressure"].max() == approx(1000 * GRAVITY * (12 + level))


def test_a_record_and_a_peak_replace_the_sites_motion(site, tmp_path):
    """The surface's motion of one run is the record of the next."""
    record = site.run()["quake"].folder / "surface.csv"
    model = site.model().with_record(record, unit="m/s2").with_peak(2)
    assert model.site.motion.file == record
    results = fem.run(model, tmp_path)
    assert results["quake"].summary["site"]["peak_input"] == approx(2)
    assert str(record) in results.summary["inputs"]
    assert "Motion of the surface" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"site.layers.0.material": "sol"}, "site.layers.0.material: there is no material"),
        ({"site.layers.0.thickness": 0}, "site.layers.0.thickness"),
        ({"site.motion": None}, "site.motion: is missing"),
        ({"materials.soil.shear_wave_velocity": 0.16}, "site.layers: need .* cells"),
        (
            {"materials.rock.model": "hysteretic", "materials.rock.friction_angle": 40},
            "site.layers.1.material",
        ),
        ({"supports": {"left": "roller", "right": "roller"}}, "site_response: needs .* periodic sides"),
    ],
)
def test_a_bad_site_is_refused_by_name(site, changes, message):
    with pytest.raises(InputError, match=message):
        site.model(changes)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"mesh.size": 1, "site.highest_frequency": 30}, "highest_frequency"),
        ({"site.water_level": -20}, "water_level"),
        ({"site.damping_frequency": 3, "materials.soil.damping": 0}, "damping_frequency"),
    ],
)
def test_a_key_that_cannot_act_is_named(changes, key):
    warnings = unused_keys(fem.Model(**tomllib.loads(SITE)).with_values(changes))
    assert any(f"site.{key}: has no effect" in warning for warning in warnings)
