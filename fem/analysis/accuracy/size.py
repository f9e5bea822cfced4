"""How large the finer meshes can get, which is known before any solving."""

from fem.analysis.memory import count_unknowns, memory_limit, memory_needed
from fem.errors import InputError
from fem.mechanics.meshing import MOST_UNKNOWNS
from fem.mechanics.section import Section
from fem.model import Model
from fem.model.tables import ACCURACIES


def most_unknowns(section: Section, halvings: int) -> int:
    """About how many unknowns there are, if all the soil that can yield is halved so many times."""
    share = float(section.by_cell(lambda material: material.yields).mean()) or 1.0
    return int(count_unknowns(section) * (1 + (4**halvings - 1) * share))


def require_room(model: Model, section: Section) -> None:
    """Refuse an accuracy whose finest mesh could pass the limit on size or memory, and name one that fits."""
    faults = [_fault(most_unknowns(section, halvings)) for halvings in range(1, model.halvings + 1)]
    if any(faults):
        raise InputError(
            f'accuracy: "{model.accuracy}" may need {faults[-1]}. '
            f'Use accuracy = "{ACCURACIES[faults.count(None)]}", which fits, or a larger mesh.size'
        )


def _fault(unknowns: int) -> str | None:
    if unknowns > MOST_UNKNOWNS:
        return f"{unknowns:,} unknowns, and the limit is {MOST_UNKNOWNS:,}"
    needed = memory_needed(unknowns)
    limit = memory_limit()
    if needed > limit:
        return f"{needed / 1e9:.1f} GB of memory, and this machine gives {limit / 1e9:.1f} GB"
    return None
