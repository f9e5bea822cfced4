"""The stages that build a quay wall or a breakwater, and the wave that then strikes it."""

from fem.model.base import KeyFault, plain
from fem.model.expanding.shared import Data
from fem.model.sections import Breakwater, CaissonWorks, DesignWave, QuayWall, Schedule
from meshes.sections import CaissonDrawing, CaissonSection


def construction_stages(works: CaissonWorks, section: CaissonSection) -> list[Data]:
    """The ground, each step of construction, the surcharge, and then any dredging."""
    stages: list[Data] = [{"name": "ground", "type": "static"}]
    schedule = works.schedule if isinstance(works, Breakwater) else None
    for step, regions in section.steps.items():
        timing = _timing(schedule, step) if schedule else {"type": "static"}
        stages.append({"name": step, "add": regions, **timing})
    if schedule and schedule.service_time:
        stages.append({"name": "service", "type": "consolidation", "duration": schedule.service_time})
    if isinstance(works, QuayWall) and works.surcharge:
        load = {"type": "pressure", "on": "apron", "value": works.surcharge}
        stages.append({"name": "surcharge", "type": "static", "construction": True, "loads": [load]})
    if section.dredged:
        stages.append({"name": "dredging", "type": "static", "remove": section.dredged})
    return stages


def _timing(schedule: Schedule, step: str) -> Data:
    if step == "caisson":
        return {"type": "consolidation", "ramp": schedule.caisson_time, "duration": schedule.caisson_time}
    if schedule.lift_time is None:
        raise KeyFault("schedule.lift_time", "is missing; give the time that a lift of the mound takes")
    duration = schedule.lift_time + schedule.waiting_time
    return {"type": "consolidation", "ramp": schedule.lift_time, "duration": duration}


def wave_stage(drawing: CaissonDrawing, wave: DesignWave, tide_level: float | None) -> Data:
    """The Goda load, with the depths and the berm of the drawing."""
    foot = drawing.foot_level
    if tide_level is None or tide_level <= foot:
        raise KeyFault(
            "tide_level", f"should be given, and above the foot of the wall ({foot:g}), for a wave"
        )
    load = {key: value for key, value in plain(wave).items() if key not in ("analysis", "time_step")} | {
        "type": "goda",
        "depth": tide_level - drawing.seabed_level,
        "berm_depth": tide_level - foot,
        "berm_width": drawing.mound.front_berm - drawing.base_front if drawing.mound else 0.0,
    }
    if wave.analysis == "static":
        return {"name": "wave", "type": "static", "loads": [load]}
    return {"name": "wave", "type": "dynamic", "time_step": wave.time_step, "loads": [load]}
