"""The report's page. Every text from a model is escaped by the template."""

import base64
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import jinja2
from markupsafe import Markup

from fem.results.design_tables import design_tables
from fem.results.headlines import Headline, headlines
from fem.results.inputs import Inputs
from fem.results.losses import losses
from fem.results.reading import Results, StageResults
from fem.results.report import input_tables
from fem.results.report.front_page import first_page, in_columns, key_results, title_block
from fem.results.verdict import Verdict

# The rigid-body inputs, by the first ending that fits: the unit on the page, and that unit in SI.
_UNITS = {
    ("unit_weight",): ("kN/m³", 1e3),
    ("force", "thrust", "weight", "buoyancy", "uplift"): ("kN/m", 1e3),
    ("width", "height", "depth", "embedment", "arm", "table"): ("m", 1.0),
    ("friction", "coefficient", "ratio"): ("", 1.0),
    ("surcharge",): ("kPa", 1e3),
    ("moment",): ("kN·m/m", 1e3),
    ("mass",): ("t/m", 1e3),
    ("angle",): ("deg", 1.0),
    ("velocity",): ("m/s", 1.0),
}
_LONGEST_FOOTER = 100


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
    moved_most: bool


@dataclass(frozen=True)
class Pictures:
    """All that was drawn, by the part of the report that shows it."""

    model: Sequence[Picture]
    construction: Sequence[Picture]
    stages: Sequence[StagePictures]
    run: Sequence[Picture]


def render_page(results: Results, pictures: Pictures, inputs: Inputs) -> str:
    """The whole of report.html."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("fem.results.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        headlines=headlines,
        rigid_inputs=_rigid_inputs,
        css_text=_css_text,
        in_columns=in_columns,
        numeric_columns=_numeric_columns,
    )
    # Each call gives the next number, so that things are numbered in the order of the page.
    templates.globals.update(
        {f"next_{kind}": itertools.count(1).__next__ for kind in ("part", "figure", "table")}
    )
    summary = results.summary
    tables = list(design_tables(summary))
    chosen = summary.get("defaults", {})
    return templates.get_template("report.html").render(
        summary=summary,
        verdict=Verdict(summary),
        losses=losses(results),
        complete=results.complete,
        title_block=title_block(inputs),
        key_results=key_results(summary),
        first_page=first_page(summary, tables, title_block(inputs)),
        design_tables=tables,
        pictures=pictures,
        properties=list(input_tables.property_tables(inputs, chosen)),
        stage_rows=list(input_tables.stage_rows(inputs, summary)),
        appendix=input_tables.appendix(inputs, chosen),
    )


def _css_text(text: str) -> Markup:
    """A quoted string for a style sheet. Every character goes by its number, so none can end the string."""
    short = text if len(text) <= _LONGEST_FOOTER else text[: _LONGEST_FOOTER - 1] + "…"
    return Markup('"{}"').format("".join(f"\\{ord(character):x} " for character in " ".join(short.split())))


def _numeric_columns(rows: Sequence[Sequence[str]]) -> set[int]:
    """Those that hold nothing but numbers, and so are set to the right."""
    columns = enumerate(zip(*rows, strict=True))
    return {number for number, cells in columns if re.fullmatch(r"[-\d.]+", "".join(cells))}


def _rigid_inputs(inputs: Mapping[str, float]) -> Iterator[Headline]:
    for key, value in inputs.items():
        unit, size = next((each for endings, each in _UNITS.items() if key.endswith(endings)), ("(SI)", 1.0))
        yield Headline(key.replace("_", " "), "-" if value is None else f"{value / size + 0.0:.5g}", unit)
