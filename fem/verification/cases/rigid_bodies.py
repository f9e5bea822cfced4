"""The rigid-body models against closed forms and published values."""

import math
from typing import Any

import numpy as np

from fem import rigid
from fem.constants import GRAVITY, WATER_DENSITY
from fem.rigid.caisson_loads import BreakingWave, Earthquake, SpringLoad, StandingWave, find_root
from fem.verification.case import Check, Curve, Outcome, Plot, case

_FRICTION_RATIOS = (1.0, 0.75, 0.5, 0.25, 0.0)
# Ko's Table 1 as printed, in thousandths. Rows are _FRICTION_RATIOS; columns are weight ratios 0 to 1 by 0.1.
_KO_BLOCKS: tuple[tuple[str, SpringLoad, tuple[tuple[int, ...], ...], set[tuple[float, float]]], ...] = (
    (
        "standing wave, lambda 0.1",
        StandingWave(0.1),
        (
            (1000, 795, 618, 463, 338, 232, 147, 82, 37, 10, 0),
            (1000, 843, 702, 575, 461, 361, 272, 196, 130, 75, 18),
            (1000, 893, 790, 692, 600, 511, 427, 345, 267, 188, 73),
            (1000, 943, 883, 820, 754, 684, 611, 533, 448, 350, 170),
            (1000, 995, 981, 957, 924, 881, 827, 761, 678, 567, 318),
        ),
        {(1, 0.3)},
    ),
    (
        "standing wave, lambda 0.05",
        StandingWave(0.05),
        (
            (1000, 794, 616, 463, 335, 229, 145, 80, 35, 9, 0),
            (1000, 843, 701, 573, 459, 361, 272, 194, 129, 74, 17),
            (1000, 892, 790, 692, 598, 510, 425, 344, 265, 186, 72),
            (1000, 943, 883, 819, 753, 683, 610, 532, 447, 349, 170),
            (1000, 995, 981, 957, 924, 881, 827, 761, 678, 567, 318),
        ),
        {(0.75, 0.5)},
    ),
    (
        "earthquake, lambda 2",
        Earthquake(2.0),
        (
            (1000, 864, 777, 670, 567, 467, 369, 274, 181, 89, 0),
            (1000, 914, 831, 749, 669, 591, 514, 439, 365, 303, 221),
            (1000, 942, 885, 828, 772, 715, 660, 605, 550, 496, 443),
            (1000, 970, 940, 908, 875, 841, 806, 772, 736, 699, 664),
            (1000, 999, 994, 988, 978, 967, 954, 939, 923, 904, 885),
        ),
        {(1, 0.1), (0.75, 0.9)},
    ),
    (
        "earthquake, lambda 0.5",
        Earthquake(0.5),
        (
            (1000, 776, 608, 478, 374, 288, 215, 152, 96, 46, 0),
            (1000, 825, 685, 580, 474, 393, 322, 260, 205, 156, 111),
            (1000, 878, 771, 676, 591, 515, 446, 383, 325, 271, 221),
            (1000, 934, 867, 799, 732, 664, 597, 530, 463, 397, 332),
            (1000, 994, 976, 947, 908, 857, 796, 725, 643, 550, 442),
        ),
        {(0.75, 0.3)},
    ),
)
# The breaking wave's block starts at a weight ratio of 0.1, and has no finite row for no friction.
_KO_BREAKING = (
    (9900, 4800, 3033, 2100, 1500, 1067, 729, 450, 211, 0),
    (13250, 6500, 4194, 3000, 2250, 1722, 1321, 1000, 731, 500),
    (19900, 9800, 6367, 4600, 3500, 2733, 2157, 1700, 1322, 1000),
    (39750, 19500, 12580, 9000, 6750, 5167, 3964, 3000, 2194, 1500),
)


@case("Sliding block under a rectangular pulse")
def block_rectangular_pulse() -> Outcome:
    """A base pulse of A = 0.5 g lasts T = 0.4 s. With a residual yield acceleration N = 0.2 g, Newmark's
    closed form for the slip is A T^2 (A - N) / 2N, whatever the static friction that the pulse overcomes.
    """
    pulse = 0.5 * GRAVITY
    length = 0.4
    resistance = 0.2 * GRAVITY
    block = rigid.sliding_block(
        times=[0, length, length, 2],
        acceleration=[pulse, pulse, 0, 0],
        weight=1e5,
        static_friction=0.3,
        residual_friction=0.2,
    )
    slip = pulse * length**2 * (pulse - resistance) / (2 * resistance)
    return Outcome(
        [
            Check("seaward slip (m)", slip, -block.final_slip, 1e-12),
            Check("time of the stop (s)", length * pulse / resistance, block.episodes[0].stop, 1e-12),
        ]
    )


@case("Submerged block under a sine, with a drop in friction")
def block_sine() -> Outcome:
    """One cycle of 0.4 g at 2 Hz shakes a one-way block with buoyancy and added mass. Friction drops from 0.6
    to as little as 0.3. The reference integrates the sine in closed form, from onset to stop.
    """
    weight = 8e5
    buoyancy = 3e5
    added_mass = 2e4
    amplitude = 0.4 * GRAVITY
    omega = 4 * math.pi
    per_friction = (weight - buoyancy) / (weight / GRAVITY + added_mass)
    times = np.linspace(0, 0.5, 4001)

    def exact(residual: float) -> float:
        onset = math.asin(0.6 * per_friction / amplitude)
        drag = residual * per_friction / amplitude
        span = find_root(
            lambda s: math.cos(onset) - math.cos(onset + s) - drag * s, 1e-6, 2 * math.pi - onset
        )
        travel = span * math.cos(onset) - math.sin(onset + span) + math.sin(onset) - drag * span**2 / 2
        return amplitude / omega**2 * travel

    def integrated(residual: float) -> float:
        return -rigid.sliding_block(
            times=times,
            acceleration=amplitude * np.sin(omega * times),
            weight=weight,
            buoyancy=buoyancy,
            added_mass=added_mass,
            static_friction=0.6,
            residual_friction=residual,
            direction="seaward",
        ).final_slip

    frictions = [0.3, 0.4, 0.5, 0.6]
    line = np.linspace(0.3, 0.6, 31)
    checks = [
        Check(f"slip at residual friction {mu} (m)", exact(mu), integrated(mu), 1e-4) for mu in frictions
    ]
    curves = [
        Curve("closed form", line, [exact(mu) for mu in line], is_reference=True),
        Curve("rigid block", frictions, [check.result for check in checks]),
    ]
    return Outcome(checks, Plot("residual friction", "slip (m)", curves))


@case("Caisson under a triangular wave force with uplift")
def caisson_triangular_wave() -> Outcome:
    """Shimosako's equation of motion, for a force P and uplift U that rise for a time tau and fall as fast.
    With F = P + mu U and R = mu W', a slip that ends within the pulse is
    (1 + 2 sqrt(2) / 3) tau^2 (F - R)^3 / (M F^2), by integrating twice.
    """
    force = 1.5e6
    uplift = 5e5
    weight = 4e6
    buoyancy = 1.6e6
    friction = 0.6
    rise = 1.2
    added_mass = rigid.caisson_added_mass(base_depth=9)
    shape = np.array([0.0, 1.0, 0.0])
    caisson = rigid.sliding_block(
        times=[0, rise, 2 * rise],
        horizontal_force=force * shape,
        uplift=uplift * shape,
        weight=weight,
        buoyancy=buoyancy,
        added_mass=added_mass,
        static_friction=friction,
    )
    drive = force + friction * uplift
    resistance = friction * (weight - buoyancy)
    mass = weight / GRAVITY + added_mass
    slip = (1 + 2 * math.sqrt(2) / 3) * rise**2 * (drive - resistance) ** 3 / (mass * drive**2)
    series = 2 * 16 / math.pi**3 * sum(n**-3 for n in range(1, 2000, 2)) * WATER_DENSITY * 9**2
    return Outcome(
        [
            Check("landward slip (m)", slip, caisson.final_slip, 1e-12),
            Check("added mass against the series of potential flow (kg/m)", series, added_mass, 1e-4),
        ]
    )


@case("Coulomb and Mononobe-Okabe earth pressure")
def mononobe_okabe() -> Outcome:
    """Rankine's closed form; values from the online calculators of eurocodeapplied.com, as quoted in the
    tests of the program XC, and of reuven.tools; and the height of thrust in Uwabe et al. (1988).
    """
    smooth = {"friction_angle": 30.0}
    shaken = smooth | {"seismic_coefficient": 0.24, "vertical_coefficient": -0.12}
    rough = [
        rigid.active_pressure(friction_angle=35, wall_friction_angle=17.5, seismic_coefficient=k)
        for k in (0.0, 0.2, 0.4)
    ]
    return Outcome(
        [
            Check("Rankine active, phi 30", 1 / 3, rigid.active_pressure(**smooth).coefficient, 1e-12),
            Check("Rankine plane (deg)", 60, rigid.active_pressure(**smooth).plane_angle, 1e-12),
            Check("Rankine passive", 3, rigid.passive_coefficient(**smooth), 1e-12),
            Check("active, kh 0.24, kv -0.12", 0.485618, rigid.active_pressure(**shaken).coefficient, 2e-6),
            Check("passive, kh 0.24, kv -0.12", 2.6, rigid.passive_coefficient(**shaken), 5e-4),
            Check("active, phi 35, delta 17.5", 0.246, rough[0].coefficient, 5e-4, absolute=True),
            Check("the same, kh 0.2", 0.380, rough[1].coefficient, 5e-4, absolute=True),
            Check("height of thrust, kh 0.4", 0.43, rough[2].thrust_height_ratio, 5e-3, absolute=True),
        ]
    )


@case("Ko's Table 1: slip of a caisson on a spring")
def ko_table_1() -> Outcome:
    """The largest difference from each printed block of Ko's table, whose formulas are eqs 12, 52 and 43-51.

    Five of the 260 entries are taken for misprints, as the formula gives all their neighbours, and are left
    out. As (nu, alpha) printed -> computed: standing wave, lambda 0.1, (1, 0.3) 0.463 -> 0.466;
    lambda 0.05, (0.75, 0.5) 0.361 -> 0.3585; earthquake, lambda 2, (1, 0.1) 0.864 -> 0.886 and (0.75, 0.9)
    0.303 -> 0.292; lambda 0.5, (0.75, 0.3) 0.580 -> 0.570. The breaking wave's 12.58 has too few digits for
    an absolute comparison, so that block is compared by ratio. The resonant block, lambda 1, does not follow
    from the paper's own equations (it is up to 0.047 low), except at alpha = 1, which alone is checked.
    """
    checks = []
    for name, load, printed, misprints in _KO_BLOCKS:
        scale = load.formula_slip(0.0, 1.0)
        errors = [
            abs(load.formula_slip(column / 10, nu) / scale - value / 1000)
            for nu, row in zip(_FRICTION_RATIOS, printed, strict=True)
            for column, value in enumerate(row)
            if (nu, column / 10) not in misprints
        ]
        checks.append(Check(f"{name}: worst of {len(errors)}", 0, max(errors), 0.002, absolute=True))
    pulse = BreakingWave(0.1)
    errors = [
        abs(2 * pulse.formula_slip(column / 10, nu) / pulse.nominal_peak - value / 1000)
        / max(value / 1000, 1)
        for nu, row in zip(_FRICTION_RATIOS[:-1], _KO_BREAKING, strict=True)
        for column, value in enumerate(row, start=1)
    ]
    checks.append(Check(f"breaking wave: worst of {len(errors)}", 0, max(errors), 0.0005, absolute=True))
    for nu, value in zip(_FRICTION_RATIOS[1:], (0.174, 0.348, 0.522, 0.696), strict=True):
        slip = Earthquake(1.0).formula_slip(1.0, nu)
        checks.append(Check(f"resonance, alpha 1, nu {nu}", value, slip, 0.002, absolute=True))
    return Outcome(checks, _ko_plot())


def _ko_plot() -> Plot:
    _, load, printed, _ = _KO_BLOCKS[-1]
    alphas = np.linspace(0, 1, 11)
    curves = []
    for nu, row in zip(_FRICTION_RATIOS[:3], printed, strict=False):
        curves.append(Curve(f"printed, nu {nu}", alphas, np.divide(row, 1000), is_reference=True))
        curves.append(Curve(f"computed, nu {nu}", alphas, [load.formula_slip(alpha, nu) for alpha in alphas]))
    return Plot("weight / limiting weight", "slip / ground amplitude, at lambda 0.5", curves)


@case("Ko's Table 2: the apparent limiting weight")
def ko_table_2() -> Outcome:
    """The apparent over the true limiting weight, under a breaking wave. The table's earthquake rows are
    1 + nu and 1/nu, which do not follow from the paper's slips, and are left out.
    """
    checks = []
    for nu, printed in zip(_FRICTION_RATIOS[:-1], (1.0, 1.231, 1.333, 1.231), strict=True):
        caisson = rigid.caisson_on_spring(
            load="breaking-wave",
            mass=1,
            stiffness=1,
            force=1,
            rise_time=0.1,
            weight=0.05,
            static_friction=1,
            residual_friction=nu,
        )
        ratio = caisson.apparent_limiting_weight / caisson.limiting_weight
        checks.append(Check(f"nu {nu}", printed, ratio, 5e-4, absolute=True))
    return Outcome(checks)


@case("Ko's caisson under a standing wave, integrated from rest")
def ko_standing_wave() -> Outcome:
    """The slip over P0/k, against a separate numerical integration of the same model. These values are not
    published. They are about twice those of Ko's eq 12, which ends the slip when it is fastest.
    """
    checks = []
    for ratio, nu, alpha, reference in (
        (0.05, 1.0, 0.5, 551.76),
        (0.05, 1.0, 0.9, 20.35),
        (0.05, 0.75, 0.7, 457.51),
        (0.1, 0.75, 0.5, 263.98),
        (0.1, 0.75, 0.9, 49.34),
    ):
        caisson = rigid.caisson_on_spring(
            load="standing-wave",
            mass=1,
            stiffness=1,
            force=1,
            period=2 * math.pi / ratio,
            weight=alpha,
            static_friction=1,
            residual_friction=nu,
        )
        checks.append(Check(f"lambda {ratio}, nu {nu}, alpha {alpha}", reference, caisson.slip, 5e-4))
    return Outcome(checks)


_UWABE_HEIGHT = 0.25
_UWABE_WEIGHT = 866.9


def _uwabe_wall(gal: float, cycles: int, **fill: Any) -> rigid.WallSliding:
    times = np.linspace(0, 0.2 * cycles, 2000 * cycles + 1)
    return rigid.wall_and_wedge(
        times=times,
        acceleration=gal / 100 * np.sin(10 * math.pi * times),
        height=_UWABE_HEIGHT,
        weight=_UWABE_WEIGHT,
        static_friction=0.5,
        residual_friction=0.4,
        **fill,
    )


@case("Uwabe's dry wall and wedge")
def uwabe_dry_wall() -> Outcome:
    """Test B-2 of Uwabe et al. (1988): three cycles of 405 gal at 5 Hz, with the paper's plane of 45 degrees.
    The wall's height of 0.25 m, its weight per metre and K0 are inferred. The reference is a separate
    evaluation of the paper's equations in closed form, since its rigid-body slips were published only as
    figures. The first slip is 3.4 times the paper's finite-element one, which is not reproduced.
    """
    wall = _uwabe_wall(
        405,
        cycles=3,
        soil_unit_weight=1190 * GRAVITY,
        friction_angle=34.5,
        wall_friction_angle=34.5 / 2,
        at_rest_coefficient=0.375,
        plane_angle=45,
    )
    slips = zip((2.953, 2.778, 2.778), wall.episodes, strict=True)
    return Outcome(
        [
            Check("onset coefficient", 0.2958, wall.onset_coefficient, 1e-3),
            Check("later onset coefficient", 0.3262, wall.later_onset_coefficient, 1e-3),
            Check("sliding coefficient", 0.2488, wall.sliding_coefficient, 1e-3),
            *(
                Check(f"slip {n} (mm)", mm, -1000 * found.slip, 1e-3)
                for n, (mm, found) in enumerate(slips, 1)
            ),
        ]
    )


@case("Uwabe's submerged wall: the trends of Table 7")
def uwabe_submerged_wall() -> Outcome:
    """Test B-5 of Uwabe et al. (1988), with pore water that moves with the fill and added mass on the front
    face. The first slip over the height, times 1000, is set against the paper's finite-element runs 3 to 6.

    This is a calibration: the geometry is inferred, and the amplitude is fitted to run 3, at 127 gal.
    (The paper lists 188 gal, with which the slips are 2.1 to 2.8 times its own.) Runs 4 to 6 are predictions.
    The slips at 188 gal are checked against a separate evaluation of the paper's equations.
    """

    def slip(gal: float, friction: float, wall_friction: float, plane: float) -> float:
        wall = _uwabe_wall(
            gal,
            cycles=1,
            buoyancy=_UWABE_WEIGHT / 1.59,
            added_mass=rigid.westergaard_added_mass(depth=_UWABE_HEIGHT),
            soil_unit_weight=920 * GRAVITY,
            apparent_ratio=1920 / 920,
            friction_angle=friction,
            wall_friction_angle=wall_friction,
            at_rest_coefficient=0.422,
            plane_angle=plane,
        )
        return -1000 * wall.final_slip / _UWABE_HEIGHT

    fitted = find_root(lambda gal: slip(gal, 38.1, 38.1 / 2, 53) - 8.5, 100, 188)
    return Outcome(
        [
            Check("run 4, flatter plane", 5.7, slip(fitted, 38.1, 38.1 / 2, 37), 0.125),
            Check("run 5, smooth wall", 10.6, slip(fitted, 38.1, 0, 57), 0.125),
            Check("run 6, weaker fill", 13.3, slip(fitted, 27.3, 27.3 / 2, 45), 0.125),
            Check("run 3 at 188 gal, not published", 20.0, slip(188, 38.1, 38.1 / 2, 53), 0.005),
            Check("run 4 at 188 gal, not published", 16.0, slip(188, 38.1, 38.1 / 2, 37), 0.005),
            Check("run 5 at 188 gal, not published", 23.3, slip(188, 38.1, 0, 57), 0.005),
            Check("run 6 at 188 gal, not published", 27.9, slip(188, 27.3, 27.3 / 2, 45), 0.005),
        ]
    )
