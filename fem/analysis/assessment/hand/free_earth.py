"""Free earth support beside the finite elements, for a structure that is a sheet pile."""

from collections.abc import Iterator
from typing import Any

from fem.analysis.assessment.assessment import Finding, FinishedStage
from fem.analysis.assessment.hand.result import HandResult, NotApplicable
from fem.analysis.assessment.hand.sheet_pile import HandWall
from fem.mechanics.carrying import carry, with_weight
from fem.mechanics.loads.build import build_loads
from fem.mechanics.system import System
from fem.model import DynamicStage, StaticStage
from fem.results.headlines import Headline, printed
from fem.rigid.sheet_pile import (
    NoEmbedment,
    SheetPile,
    critical_coefficient,
    free_earth_support,
    strength_factor,
)

_LINES = (
    ("embedment", "embedment that is just enough", 1, "m"),
    ("anchor_force", "anchor force", 1e-3, "kN/m"),
    ("peak_moment", "largest moment", 1e-3, "kN m/m"),
    ("safety_factor", "factor on the soil's strength", 1, ""),
    ("critical_coefficient", "critical seismic coefficient", 1, ""),
)


def compare_free_earth(done: FinishedStage) -> Finding:
    """The hand method's wall under a stage's steady loads.

    Raises:
        NotApplicable: the section is not one that the method describes.
    """
    stage = done.rescued or done.stage
    state = with_weight(carry(done.before, System(done.before.system.section, done.configuration)))
    wall = state.system.wall
    if wall is None or wall.back_level <= wall.front_level:
        raise NotApplicable("The structure is a plate, and holds back no ground on its landward side.")
    steady = build_loads(stage.loads if isinstance(stage, StaticStage) else (), state.system, in_time=False)
    hand = HandWall(state.system, wall, [*state.loads, *steady])
    return _finding(hand, wall.back_level, is_shaken=isinstance(stage, DynamicStage))


def _finding(hand: HandWall, top: float, is_shaken: bool) -> Finding:
    """A stage in time gets the critical coefficient alone, as the rest would be those of the wall at rest."""
    pile = hand.pile
    finding = Finding()
    results: dict[str, Any] = {"critical_coefficient": critical_coefficient(pile, hand.embedment)}
    if not is_shaken:
        results["safety_factor"] = strength_factor(pile, hand.embedment)
        try:
            design = free_earth_support(pile)
        except NoEmbedment as limit:
            finding.warnings.append(f"by free earth support, {limit}")
        else:
            results |= {"embedment": design.embedment, "peak_moment": design.peak_moment}
            results |= {"anchor_force": design.anchor_force} if hand.anchor else {}
            every = slice(None, None, -max(1, len(design.depths) // 200))
            columns = {"y": top - design.depths, "net_pressure": design.pressures, "moment": design.moments}
            finding.tables["free-earth"] = {name: values[every][::-1] for name, values in columns.items()}
            if design.embedment > hand.embedment:
                finding.warnings.append(
                    f"by free earth support the wall needs an embedment of {design.embedment:.3g} m, "
                    f"and has {hand.embedment:.3g} m"
                )
    inputs = {
        "height": pile.height,
        "actual_embedment": hand.embedment,
        "surcharge": pile.surcharge,
        "seismic_coefficient": pile.seismic_coefficient,
    }
    model = "free earth support" if hand.anchor else "cantilever in limit equilibrium"
    finding.values = HandResult(model, list(_assumptions(pile)), inputs, results).summary()
    finding.headlines = [
        Headline(f"by hand: {label}", printed(results[key], scale), unit)
        for key, label, scale, unit in _LINES
        if results.get(key) is not None
    ]
    return finding


def _assumptions(pile: SheetPile) -> Iterator[str]:
    yield "The wall is rigid, and any anchor holds. The soil beside it goes on in level layers."
    yield "Pressures are those of plane wedges, with wall friction at most half the soil's, and no adhesion."
    yield "The moment and the anchor force are those of the shortest wall that stands, with no factor."
    if pile.water_depth is not None:
        yield "The water is at rest, and any difference of its levels acts in full down to the toe."
        yield "When shaken, pore water moves with the soil, and no sand liquefies."
    if pile.surcharge:
        yield "The greatest surcharge near the wall covers all the ground behind it, and is shaken with it."
