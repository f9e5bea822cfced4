"""What replacing or scaling a stage's earthquake leaves behind."""

from typing import NamedTuple

from fem.model.motions import Motion, SineMotion
from fem.model.stages import DynamicStage

_PAIRING = "give the record a `vertical` (--vertical), which scales with it"


class Leftover(NamedTuple):
    """A warning that holds for as long as the stage named `stage` has this `vertical` shaking."""

    stage: str
    vertical: Motion | None
    warning: str


def leftover(before: DynamicStage, after: DynamicStage) -> Leftover | None:
    """Warn if a change of the horizontal motion has kept an old vertical one, or has lost one."""
    vertical = after.vertical_source
    if before.vertical_source and vertical is None:
        warning = f"the new motion has no vertical part, as the record that it replaces had; {_PAIRING}"
    elif _moves(after.vertical_motion) and _either_way(before.motion) != _either_way(after.motion):
        warning = (
            "the horizontal motion was replaced or scaled, but vertical_motion was kept as it stood, so the "
            f"two may not belong together; remove vertical_motion, and {_PAIRING}"
        )
    else:
        return None
    return Leftover(after.name, vertical, f"stage {after.name}: {warning}")


def _moves(motion: Motion | None) -> bool:
    return motion is not None and not (isinstance(motion, SineMotion) and motion.amplitude == 0)


def _either_way(motion: Motion | None) -> dict[str, object]:
    """A motion's keys without its direction: turned round, it is still the same earthquake."""
    if isinstance(motion, SineMotion):
        return dict(motion) | {"amplitude": abs(motion.amplitude)}
    return dict(motion or {}) | {"polarity": 1}
