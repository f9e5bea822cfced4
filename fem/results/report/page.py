"""The report's page. Every text from a model is escaped by the template."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import jinja2

from fem.results.headlines import Headline, headlines
from fem.results.losses import losses
from fem.results.reading import Results, StageResults
from fem.results.verdict import Verdict

# The rigid-body inputs, by the first ending that fits: the unit on the page, and that unit in SI.
_UNITS = {
    ("unit_weight",): ("kN/m³", 1e3),
    ("force", "thrust", "weight", "buoyancy", "uplift"): ("kN/m", 1e3),
    ("width", "height", "depth", "arm", "table"): ("m", 1.0),
    ("friction", "coefficient", "ratio"): ("", 1.0),
    ("surcharge",): ("kPa", 1e3),
    ("moment",): ("kN·m/m", 1e3),
    ("mass",): ("t/m", 1e3),
    ("angle",): ("deg", 1.0),
    ("velocity",): ("m/s", 1.0),
}


@dataclass(frozen=True)
class Picture:
    """A figure, as SVG."""

    title: str
    caption: str
    drawing: bytes

    @property
    def source(self) -> str:
        """What an <img> takes."""
        return "data:image/svg+xml;base64," + base64.b64encode(self.drawing).decode()


@dataclass(frozen=True)
class StagePictures:
    """What was drawn of one stage."""

    stage: StageResults
    pictures: Sequence[Picture]
    energy: Picture | None
    playback: Mapping[str, Any] | None


def render_page(
    results: Results,
    before: Sequence[Picture],
    drawn: Sequence[StagePictures],
    after: Sequence[Picture],
    inputs: Sequence[Mapping[str, Any]],
) -> str:
    """The whole of report.html. `inputs` is the content of inputs.json."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("fem.results.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(headlines=headlines, shown=_shown, rigid_inputs=_rigid_inputs)
    tables: dict[str, list[Mapping[str, Any]]] = {}
    for entry in inputs:
        tables.setdefault(entry["table"], []).append(entry)
    return templates.get_template("report.html").render(
        summary=results.summary,
        verdict=Verdict(results.summary),
        losses=losses(results),
        complete=results.complete,
        before=before,
        after=after,
        drawn=drawn,
        inputs=tables,
    )


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(f"({_shown(item)})" if isinstance(item, list) else _shown(item) for item in value)
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_shown(item)}" for key, item in value.items())
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:g}" if float(f"{value:g}") == value else f"{value:.9g}"
    return str(value)


def _rigid_inputs(inputs: Mapping[str, float]) -> Iterator[Headline]:
    for key, value in inputs.items():
        unit, size = next((each for endings, each in _UNITS.items() if key.endswith(endings)), ("(SI)", 1.0))
        yield Headline(key.replace("_", " "), "-" if value is None else f"{value / size + 0.0:.5g}", unit)
