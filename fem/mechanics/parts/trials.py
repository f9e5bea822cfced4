"""All the parts of a system during a stage, summed."""

from collections.abc import Iterable, Mapping
from functools import reduce
from operator import add

from fem.arrays import Arrays, Floats
from fem.mechanics.parts.part import StepMatrix, Trial


class Trials:
    """Passes each of `Trial`'s calls to the parts that need it, and sums their answers.

    Attributes:
        is_linear: no part has a relief, so a step needs no iteration.
    """

    def __init__(self, by_name: Mapping[str, Trial]) -> None:
        self.by_name = by_name
        self._all = list(by_name.values())
        self._nonlinear = [trial for trial in self._all if not trial.is_linear]
        self.is_linear = not self._nonlinear

    @property
    def is_non_associated(self) -> bool:
        return any(trial.is_non_associated for trial in self._nonlinear)

    @property
    def dissipated(self) -> float:
        return sum(trial.dissipated for trial in self._all)

    def begin_step(self, interval: float, imposed_share: float) -> None:
        for trial in self._nonlinear:
            trial.begin_step(interval, imposed_share)

    def relief(self, movement: Floats) -> Floats:
        return _total(trial.relief(movement) for trial in self._nonlinear)

    def further_relief(self, matrix: StepMatrix, imbalance: Floats) -> list[Floats]:
        foreseen = (trial.further_relief(matrix, imbalance) for trial in self._nonlinear)
        return [each for each in foreseen if each is not None]

    def viscous_relief(self, size: int) -> Floats:
        return _total(trial.viscous_relief(size) for trial in self._nonlinear)

    def strength_force(self, depth: float) -> Floats:
        return _total(trial.strength_force(depth) for trial in self._nonlinear)

    def resisting_work(self, mechanism: Floats | None) -> float:
        return sum(trial.resisting_work(mechanism) for trial in self._nonlinear)

    def revise_moduli(self) -> bool:
        return sum(trial.revise_moduli() for trial in self._nonlinear) > 0

    def lock_flow(self, is_locked: bool) -> None:
        for trial in self._nonlinear:
            trial.lock_flow(is_locked)

    def reduce_strength(self, factor: float) -> None:
        for trial in self._nonlinear:
            trial.reduce_strength(factor)

    def commit(self) -> None:
        for trial in self._nonlinear:
            trial.commit()

    def stored_energy(self, movement: Floats) -> float:
        return sum(trial.stored_energy(movement) for trial in self._all)

    def values(self, change: Floats) -> dict[str, Arrays]:
        return {name: trial.values(change) for name, trial in self.by_name.items()}


def _total(forces: Iterable[Floats]) -> Floats:
    return reduce(add, forces)
