"""Whether a stage loads the soil in cycles, or only builds on it or lets it drain."""

import numpy as np

from fem.model.loads import GodaLoad, WaveLoad
from fem.model.stages import Stage


def has_cycles(stage: Stage) -> bool:
    """A dynamic stage does. A consolidation does under a wave, or a history that turns round twice."""
    if stage.type != "consolidation":
        return stage.type == "dynamic"
    for load in stage.loads:
        if isinstance(load, WaveLoad | GodaLoad):
            return True
        slopes = np.sign(np.diff([factor for _, factor in getattr(load, "history", None) or ()]))
        if np.count_nonzero(np.diff(slopes[slopes != 0])) > 1:
            return True
    return False
