"""Small vibrations about a state, with the joints stuck and the soil elastic."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigs, splu

from fem.arrays import Complexes, Floats
from fem.errors import AnalysisError, InputError
from fem.mechanics.elements.operators import diagonal
from fem.mechanics.system import System
from fem.mechanics.unknowns import VIBRATING, Unknowns
from fem.solver.dynamics.pore_flow import flow_matrix
from fem.solver.linear.factor import Factor
from fem.solver.response import Response


def natural_modes(system: System, count: int) -> tuple[Floats, Floats]:
    """The lowest frequencies in Hz, and (count, unknowns) their shapes. Pore water moves with the soil."""
    unknowns = vibrating_unknowns(system)
    moving = int((~unknowns.is_pressure).sum())
    if count > moving - 2:
        raise InputError(f"modes = {count} is more than this mesh can give; ask for at most {moving - 2}")
    factor = Factor(unknowns.reduce(system.undrained_stiffness))
    mass = unknowns.reduce(system.mass)
    response = LinearOperator(mass.shape, lambda shape: factor.solve(mass @ shape.ravel()), dtype=float)
    start = response @ np.random.default_rng(0).random(unknowns.size)
    values, shapes = eigs(response, count, v0=start, tol=1e-10)
    order = np.argsort(-values.real)
    # Equal frequencies can come as a conjugate pair; its real and imaginary parts are the two shapes.
    shapes = shapes.real + shapes.imag
    return 1 / (2 * np.pi * np.sqrt(values.real[order])), shapes[:, order].T


def vibrating_unknowns(system: System) -> Unknowns:
    """The unknowns of the mode shapes."""
    return system.unknowns(VIBRATING, system.water.drained)


def first_frequency(system: System) -> float:
    """The first natural frequency in Hz."""
    return float(natural_modes(system, 1)[0][0])


def harmonic_response(
    response: Response, hertz: float, amplitudes: Complexes, push: Complexes | float = 0
) -> Complexes:
    """The unknowns' amplitudes, where a field is Re[A exp(-i w t)].

    `amplitudes` has one for each of the response's load rows, and `push` is a further load on the unknowns.
    """
    system = response.system
    unknowns = response.unknowns
    water = response.system.water
    velocity = -2j * np.pi * hertz
    dashpots = system.dashpots("absorbing", "free-field")
    nodal = system.undrained_stiffness - 2j * system.loss()
    nodal += velocity**2 * system.mass + velocity * dashpots - flow_matrix(water, velocity**2, velocity)
    frame = system.section.water_density * amplitudes @ response.loads.translations
    force = amplitudes @ response.loads.forces - nodal @ (amplitudes @ response.loads.pressures)
    force += flow_matrix(water, velocity**2, velocity, scaled=False) @ frame
    matrix = unknowns.reduce(nodal)
    load = unknowns.gather @ force + push
    # Above the first frequency the matrix is indefinite and may need pivots, so its rows must be comparable.
    scale = diagonal(1 / np.sqrt(np.abs(matrix.diagonal())))
    try:
        lu = splu(
            (scale @ matrix @ scale).tocsc(),
            "NATURAL",
            diag_pivot_thresh=1e-4,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise AnalysisError(f"the section resonates without damping at {hertz:g} Hz") from error
    found = scale @ lu.solve(scale @ load)
    return np.asarray(found + scale @ lu.solve(scale @ (load - matrix @ found)))
