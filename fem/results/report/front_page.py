"""What the report's first page holds beside the verdict. It is kept to what fits on one sheet."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from fem.results.headlines import Headline, headlines
from fem.results.inputs import Inputs
from fem.results.verdict import reported_stages

_TITLE_KEYS = ("project", "section", "revision", "author", "checker")
# Results that decide a design, and that no limit on movement judges.
_DECISIVE = ("estimate", "site", "seabed", "safety_factor", "bishop_factor", "plates", "anchors")
_MOST_RESULTS = 12
_LINE = 105  # characters
_WARNING_LINES = 10


def title_block(inputs: Inputs) -> dict[str, str]:
    """The text of each box; empty where the model gives none."""
    return {key: inputs.value("title_block", key) or "" for key in _TITLE_KEYS}


def key_results(summary: Mapping[str, Any]) -> Iterator[Headline]:
    """Safety factors and the like, each with its stage."""
    lines = (
        line._replace(label=f"{line.label} ({name})")
        for name in reported_stages(summary)
        for line in headlines(
            {key: value for key, value in summary["stages"][name].items() if key in _DECISIVE}
        )
    )
    return islice(lines, _MOST_RESULTS)


def leading_warnings(warnings: Sequence[str]) -> Sequence[str]:
    """The first warnings, as many as there is room for."""
    lines = 0
    for count, warning in enumerate(warnings):
        lines += 1 + len(warning) // _LINE
        if lines > _WARNING_LINES:
            return warnings[:count]
    return warnings
