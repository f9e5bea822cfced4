"""Each term of the energy balance has its own known value, and no landing or reversal makes energy."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, signal

from .small_models import (
    BLOCK_WEIGHT,
    GRAVITY,
    WATER,
    WEIGHT,
    block,
    constrained_modulus,
    layer,
    pressure,
    sine,
    stage,
)

SAND = {"shear_modulus": 4e7, "poisson": 0.25, "density": 1900}
DEPTH = 4.0


def shake(duration, **keys):
    return stage("shake", "dynamic", duration=duration, **keys)


def last_energies(history):
    return {key.removeprefix("energy."): values[-1] for key, values in history.items() if "energy." in key}


def sine_at(times, motion):
    turns = motion["frequency"] * times
    return motion["amplitude"] * np.sin(2 * np.pi * turns) * (turns < motion["cycles"])


def test_rubble_back_at_rest_stores_nothing_and_has_lost_it_all_to_seepage(run):
    """In a rigid skeleton the water's flow q obeys q' / n + g q / k = -a, and loses (gamma_w / k) q^2."""
    rubble = {"shear_modulus": 4e9, "poisson": 0.3, "density": 2000, "porosity": 0.35, "permeability": 0.25}
    motion = sine(0.3, 2, 1)
    tables = layer(rubble, DEPTH, "periodic", WEIGHT, shake(1.2, motion=motion)) | {"water": {"level": 0}}
    energy = last_energies(run(tables)["shake"].history)
    times = np.linspace(0, 1.2, 2401)
    flow = signal.lsim(([-1], [1 / 0.35, GRAVITY / 0.25]), sine_at(times, motion), times)[1]
    lost = DEPTH * WATER / 0.25 * integrate.trapezoid(flow**2, times)
    assert abs(energy["stored"]) < 0.01 * lost
    assert energy["seepage"] == approx(lost, rel=0.02)
    assert energy["input"] == approx(lost, rel=0.02)


def test_a_slow_load_is_stored(run):
    load = pressure(8e4, history=[[0, 0], [1, 1]])
    tables = layer(SAND | {"damping": 0.05}, DEPTH, "roller", shake(1.5, loads=[load]))
    energy = last_energies(run(tables | {"self_weight": False})["shake"].history)
    assert energy["stored"] == approx(8e4**2 * DEPTH / (2 * constrained_modulus(SAND)), rel=0.01)


def test_damping_takes_the_kinetic_energy_of_a_kick(run):
    kick = shake(1, initial_velocity=0.1, time_step=0.001)
    history = run(layer(SAND | {"damping": 0.1}, DEPTH, "periodic", WEIGHT, kick, size=0.25))["shake"].history
    # The nodes on the base cannot take the kick, and they have about 1 % of the mass.
    kinetic = 1900 * DEPTH * 0.1**2 / 2
    assert history["energy.kinetic"][0] == approx(kinetic, rel=0.03)
    assert history["energy.damping"][-1] == approx(kinetic, rel=0.03)


def test_plastic_work_is_the_strength_times_the_slip(run):
    strength = 0.2 * 1900 * GRAVITY * DEPTH
    clay = SAND | {"model": "mohr-coulomb", "undrained_strength": strength, "damping": 0.05}
    at_rest = WEIGHT | {"initial_stress": "k0"}
    tables = layer(
        clay | {"at_rest_coefficient": 1}, DEPTH, "periodic", at_rest, shake(2, motion=sine(0.5, 1, 0.5))
    )
    history = run(tables)["shake"].history
    assert history["energy.plastic"][-1] == approx(-strength * history["probes.top.ux"][-1], rel=0.03)


def rigid_slip(friction, motion, duration):
    """A rigid block's slip, in steps so short that each stop is found well enough."""
    step = 2e-5
    limit = friction * GRAVITY
    slip = speed = 0.0
    for ground in sine_at(np.arange(0, duration, step), motion).tolist():
        free = speed - ground * step
        speed = max(free - limit * step, 0) + min(free + limit * step, 0)
        slip += speed * step
    return slip


def test_friction_takes_its_force_times_the_slip(run):
    motion = sine(0.6, 1.5, 0.5)
    history = run(block(0.25, WEIGHT, shake(0.9, motion=motion)))["shake"].history
    work = -0.25 * BLOCK_WEIGHT * rigid_slip(0.25, motion, 0.9)
    assert history["energy.friction"][-1] == approx(work, rel=0.01)


@pytest.mark.parametrize(("friction", "in_g", "frequency"), [(0.25, 0.5, 2.5), (0.4, 0.7, 2)])
def test_a_block_that_slides_to_and_fro_follows_the_rigid_one(run, friction, in_g, frequency):
    motion = sine(in_g, frequency, 1.5)
    summary = run(block(friction, WEIGHT, shake(1.25, motion=motion)))["shake"].summary
    assert summary["structure"]["slip"] == approx(rigid_slip(friction, motion, 1.25), rel=0.03)


@pytest.mark.parametrize(("in_g", "frequency"), [(1.15, 1.25), (1.4, 2)])
def test_a_thrown_block_flies_once_as_high_as_it_should_and_comes_to_rest(run, in_g, frequency):
    motion = sine(-in_g, frequency, 0.5)
    results = run(block(0.5, WEIGHT, shake(2, vertical_motion=motion)))
    history = results["shake"].history
    times = np.linspace(np.arcsin(1 / in_g) / (2 * np.pi * frequency), 1, 5000)
    speed = integrate.cumulative_trapezoid(-sine_at(times, motion) - GRAVITY, times, initial=0)
    flight = integrate.cumulative_trapezoid(speed, times).max()
    assert -history["structure.settlement"].min() == approx(flight, rel=0.05)
    assert np.abs(history["structure.settlement"][-40:]).max() < 0.01 * flight
    assert history["energy.kinetic"][-1] < 1e-3 * history["energy.kinetic"].max()
    assert history["energy.impact"][-1] > 0


def test_a_run_that_gains_energy_stops(run):
    """Sand is thrown up and lands, in long, undamped steps that may end far from balance."""
    sand = {"model": "mohr-coulomb", "shear_modulus": 3e7, "poisson": 0.3, "density": 1900}
    sand |= {"friction_angle": 35, "dilation_angle": 35}
    careless = shake(1, vertical_motion=sine(1.5, 3, 2), tolerance=0.99, alpha=0, time_step=0.05)
    results = run(layer(sand, DEPTH, "roller", WEIGHT, careless, width=2), stops="has gained .* of energy")
    assert not results.complete
    assert results["shake"].history["energy.error"].min() < 0
