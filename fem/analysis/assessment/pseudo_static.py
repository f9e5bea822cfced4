"""The pseudo-static checks of the finished wall, in each design situation that the model states."""

from collections.abc import Iterator
from typing import Any

from fem.analysis.assessment.assessment import Finding, FinishedStage
from fem.analysis.assessment.hand.loading import Loading
from fem.analysis.assessment.hand.result import NotApplicable
from fem.analysis.assessment.hand.wall_forces import Rules, WallForces
from fem.analysis.assessment.hand.wedges import Wedges
from fem.constants import GRAVITY
from fem.errors import InputError
from fem.mechanics.carrying import carry, with_weight
from fem.mechanics.loads.build import build_loads
from fem.mechanics.loads.pattern import LoadPattern
from fem.mechanics.section import Section
from fem.mechanics.state import State
from fem.mechanics.system import System
from fem.model import Load, Model, Stage, StaticStage
from fem.model.plan import construction_stages, plan
from fem.model.pseudo_static import PseudoStatic
from fem.motions.spectra import eurocode_ground
from fem.results.headlines import Headline, printed

Check = dict[str, Any]

_PERVIOUS = 5e-4  # m/s: from this permeability, Eurocode 8 takes the pore water to be free
_TIGHT = 1e-6  # m/s: below this, silt and clay
_CHECKS = ("sliding", "overturning", "bearing")


class PseudoStaticChecks:
    """Made at the end of construction, or where the finite elements find that it cannot stand."""

    key = "pseudo_static"

    def assess(self, done: FinishedStage) -> Finding | None:
        built = [stage.name for stage in construction_stages(done.model.stages)]
        if not done.model.pseudo_static or done.rescued or done.stage.name not in built:
            return None
        if done.after is not None and done.stage.name != built[-1]:
            return None
        situations = {name: _guarded(done, situation) for name, situation in done.model.pseudo_static.items()}
        finding = Finding({"situations": situations})
        for name, situation in situations.items():
            for kind, check in situation["checks"].items():
                if kind in _CHECKS:
                    finding.headlines.append(Headline(f"{name}: {kind} factor", printed(check["factor"], 1)))
                if check["met"] is None and "reason" in check:
                    finding.warnings.append(f"pseudo_static.{name}: {kind} is not checked. {check['reason']}")
            if situation["coefficient"] and situation["checks"]["bearing"]["met"]:
                finding.warnings += [
                    f"pseudo_static.{name}: the bearing circle gives {soil} its drained strength, but it has "
                    "no time to drain in an earthquake. Check again with its undrained_strength"
                    for soil in _slow_ground(done)
                ]
        return finding


def _slow_ground(done: FinishedStage) -> list[str]:
    """The saturated silts and clays below the wall's base whose strength follows their effective stress."""
    system = _finished_system(done.model, done.before.system.section)
    section = system.section
    assert system.structure is not None
    is_below = system.water.saturated & (section.centroids[:, 1] < system.structure.base_level)
    is_slow = section.by_cell(lambda soil: soil.friction > 0 and (soil.permeability or 0) < _TIGHT) > 0
    return [
        section.material_names[number] for number in sorted(set(section.cell_material[is_below & is_slow]))
    ]


def add_checks(summary: dict[str, Any]) -> None:
    """List the checks in a run's summary, and let them count in the verdict that its limits gave."""
    checks = [
        {"situation": name, "check": kind, "usage": check["usage"], "met": check["met"]}
        for stage in summary["stages"].values()
        for name, situation in stage.get("pseudo_static", {}).get("situations", {}).items()
        for kind, check in situation["checks"].items()
        if check["met"] is not None
    ]
    if not checks:
        return
    summary["checks"] = checks
    if "error" not in summary and not all(check["met"] for check in checks):
        summary["verdict"] = "not met"
    elif summary["verdict"] == "no limits":
        summary["verdict"] = "met"


def require_wall(model: Model, section: Section) -> None:
    """Refuse, before any solving, a structure that the checks do not fit."""
    if not model.pseudo_static:
        return
    try:
        state = with_weight(State.unloaded(_finished_system(model, section)))
        body = Loading(state.system, state.loads).body
        if not body.retains:
            raise NotApplicable("No fill bears on the structure through a joint on its landward side.")
        Wedges(body)
    except NotApplicable as reason:
        raise InputError(f"pseudo_static: the checks do not fit this section. {reason}") from None


def seismic_coefficients(situation: PseudoStatic) -> tuple[float, float]:
    """kh and kv. Eurocode 8 has kh = ag S / (g r); kv is 0.5 kh if avg / ag is over 0.6, else 0.33 kh."""
    code = situation.eurocode_8
    if code is None:
        return situation.coefficient or 0.0, situation.vertical_coefficient or 0.0
    soil_factor = eurocode_ground(code.type, code.ground).soil_factor
    horizontal = code.acceleration / GRAVITY * soil_factor / code.reduction
    is_weak = code.vertical_ratio is not None and code.vertical_ratio <= 0.6
    return horizontal, horizontal * (0.33 if is_weak else 0.5)


def _finished_system(model: Model, section: Section) -> System:
    return System(section, plan(model)[len(construction_stages(model.stages)) - 1])


def _finished_wall(done: FinishedStage) -> tuple[State, list[LoadPattern]]:
    """The wall as built, with the loads that stay on it, even if its construction stopped half way."""
    if done.after is not None:
        return done.after, list(done.after.loads)
    built = construction_stages(done.model.stages)
    state = with_weight(carry(done.before, _finished_system(done.model, done.before.system.section)))
    remaining = built[[stage.name for stage in built].index(done.stage.name) :]
    kept = [load for stage in remaining for load in stage.loads if _stays(load, stage)]
    return state, [*state.loads, *build_loads(kept, state.system, in_time=False)]


def _stays(load: Load, stage: Stage) -> bool:
    return load.keep if isinstance(stage, StaticStage) else load.asks_to_stay


def _guarded(done: FinishedStage, situation: PseudoStatic) -> dict[str, Any]:
    """A check that cannot be made, as past Mononobe-Okabe's limit, is not met."""
    horizontal, vertical = seismic_coefficients(situation)
    stated = {"coefficient": horizontal, "vertical_coefficient": vertical, "factors": dict(situation.factors)}
    try:
        return stated | _checked(done, situation)
    except (NotApplicable, InputError) as reason:
        return stated | {
            "checks": {kind: _failed(str(reason)) for kind in _CHECKS},
            "cases": [],
            "assumptions": [],
        }


def _checked(done: FinishedStage, situation: PseudoStatic) -> dict[str, Any]:
    state, loads = _finished_wall(done)
    horizontal, vertical = seismic_coefficients(situation)
    rules = _rules(situation)
    checks: dict[str, Check] = {}
    cases = []
    for upward in dict.fromkeys([vertical, -vertical]):
        loading = Loading(
            state.system, [*loads, LoadPattern(acceleration=(horizontal * GRAVITY, upward * GRAVITY))]
        )
        wall = WallForces(loading, state, rules)
        forces = [force._asdict() for force in (*wall.forces, wall.total)]
        cases.append(
            {
                "gravity": 1 + upward,
                "plane_angle": wall.wedge.plane_angle,
                "forces": forces,
                **wall.pressures(),
            }
        )
        for kind, check in _checks(wall, situation):
            if kind not in checks or _danger(check) > _danger(checks[kind]):
                checks[kind] = check | {"gravity": 1 + upward}
    assumptions = [*loading.body.describe(), *_assumptions(situation, rules, wall, loading)]
    return {"checks": checks, "cases": cases, "assumptions": assumptions}


def _rules(situation: PseudoStatic) -> Rules:
    code = situation.eurocode_8
    pore_water = situation.pore_water or ("eurocode-8" if code else "restrained")
    return Rules(
        factors=situation.factors,
        sea_factor=code.reduction if code else 1.0,
        pervious=_PERVIOUS if pore_water == "eurocode-8" else None,
        surcharge_has_mass=True,
    )


def _checks(wall: WallForces, situation: PseudoStatic) -> Iterator[tuple[str, Check]]:
    factors = situation.factors
    total = wall.total
    yield "sliding", _compared(total.seaward, wall.sliding_resistance, factors.sliding)
    yield "overturning", _compared(total.tipping, total.restoring, factors.overturning)
    pressures = wall.pressures()
    if not pressures:
        for kind in ("toe_pressure", "bearing"):
            yield kind, _failed("The resultant misses the base: the wall overturns or lifts off.")
        return
    largest = max(pressures["toe_pressure"], pressures["heel_pressure"])
    if situation.allowable_pressure:
        yield "toe_pressure", _compared(largest, situation.allowable_pressure, 1.0)
    else:
        yield "toe_pressure", {"action": largest, "factor": None, "usage": None, "met": None}
    yield "bearing", _bearing(wall, factors.bearing)


def _bearing(wall: WallForces, required: float) -> Check:
    try:
        factor = wall.bearing_factor()
    except (NotApplicable, InputError) as reason:
        return _failed(f"There is no bearing circle: {reason}")
    if factor is None:
        reason_for_none = "No circle from the base cuts ground that has a strength."
        return {"factor": None, "usage": None, "met": None, "reason": reason_for_none}
    return _judged(factor, required)


def _compared(action: float, resistance: float, required: float) -> Check:
    forces = {"action": action, "resistance": resistance}
    if action <= 0 < resistance:
        return forces | {"factor": None, "required": required, "usage": 0.0, "met": True}
    return forces | _judged(resistance / action if resistance > 0 else 0.0, required)


def _judged(factor: float, required: float) -> Check:
    usage = required / factor if factor > 0 else None
    return {"factor": factor, "required": required, "usage": usage, "met": bool(factor >= required)}


def _failed(reason: str) -> Check:
    return {"factor": None, "usage": None, "met": False, "reason": reason}


def _danger(check: Check) -> tuple[bool, float, float]:
    """Orders the checks of one kind. One that fails with no number is the worst."""
    return check["met"] is False and check["usage"] is None, check["usage"] or 0.0, check.get("action", 0.0)


def _assumptions(situation: PseudoStatic, rules: Rules, wall: WallForces, loading: Loading) -> Iterator[str]:
    yield "It is checked as built, for seaward failure, under the loads that stay on after construction."
    yield from loading.wedges.describe(wall.wedge)
    yield "For the bearing circle the wall is an inclined load, spread evenly about its resultant."
    horizontal, vertical = seismic_coefficients(situation)
    if horizontal:
        yield "The thrust that the earthquake adds acts at half the height of the fill."
    if vertical:
        yield "The vertical coefficient changes every weight, the water's too. Each check takes the worse."
    if horizontal and loading.body.added_mass:
        whole = ", at the seismic coefficient without its reduction r" if rules.sea_factor > 1 else ""
        yield f"The sea pulls on the wall with Westergaard's pressure{whole}."
    if rules.sea_factor > 1 and loading.body.buoyancy:
        yield "Eurocode 8 allows a reduction r above 1 only if the soil builds no high pore pressure."
