"""A study's figures and its report. Every text from a model or a study is escaped by the template."""

import base64
import re
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from pathlib import Path

import jinja2

from fem.fingerprint import code_fingerprint
from fem.model import DynamicStage, Motion
from fem.model.title_block import TitleBlock
from fem.motions import ground_motion
from fem.plotting import figure_bytes, styled
from fem.results import folder as files
from fem.results.design_tables import TextTable, design_tables
from fem.results.grid import Array
from fem.results.report.plate import Plate
from fem.studies.figures import fragility_figure, slide_figure
from fem.studies.fragility import CONFIDENCE, Fragility
from fem.studies.limit_figures import limit_figures, search_figure, spectra_figure
from fem.studies.rows import Row
from fem.studies.wording import Findings, outcome

REPORT = "report.html"

_MOST_ROWS = 200
_MOST_MOTIONS = 30
_FIGURE = re.compile(r"(?<= )[-+]?\d[\d.e+-]*")


def write_study_report(
    folder: Path, findings: Findings, table: Mapping[str, Array], curves: Mapping[str, Fragility]
) -> None:
    """Write report.html, and each figure as a PNG file beside it."""
    motions = _motions(findings)
    pictures = []
    drawn = set()
    with styled():
        for plate in _plates(findings, table, curves, motions):
            files.write_file(folder, f"{plate.name}.png", figure_bytes(plate.figure, "png"))
            drawing = base64.b64encode(figure_bytes(plate.figure, "svg")).decode()
            pictures.append({"plate": plate, "source": f"data:image/svg+xml;base64,{drawing}"})
            drawn.add(f"{plate.name}.png")
    # The folder may have held this study with fewer cases, and other figures.
    for name in set(files.listed(folder)) - drawn:
        if name.endswith(".png") and "/" not in name:
            files.path_inside(folder, name).unlink(missing_ok=True)
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("fem.studies"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = templates.get_template("study.html").render(
        findings=findings,
        title_block=_title_block(findings),
        pictures=pictures,
        criteria=list(_criteria(findings)),
        set_tables=list(findings.set_tables()) if any(each.size > 1 for each in findings.sets) else [],
        cases=_case_table(findings),
        warnings=_warnings(findings),
        motions={
            name: ground_motion(spec).description for name, spec in motions.items() if _has_length(spec)
        },
        most_rows=_MOST_ROWS,
        version=version("quayfem"),
        code=code_fingerprint(),
    )
    files.write_file(folder, REPORT, page.encode("utf-8", "replace"))


def _plates(
    findings: Findings,
    table: Mapping[str, Array],
    curves: Mapping[str, Fragility],
    motions: Mapping[str, Motion],
) -> Iterator[Plate]:
    if findings.search:
        caption = (
            "Each case at the limit that it comes nearest to. Where a finer mesh gives an estimate without "
            "mesh error, the larger of value and estimate is drawn."
        )
        yield Plate("search", "The search", caption, search_figure(findings.search))
    for number, figure in enumerate(limit_figures(findings)):
        name = f"limits-{number + 1}" if number else "limits"
        yield Plate(
            name, "The cases and their limits", "Movements count since construction, either way.", figure
        )
    if not findings.search and (slides := slide_figure(table, findings.axes, findings.varies_intensity)):
        yield Plate("slide", "Slide and slip of the base", "In the tabulated stage alone.", slides)
    if curves:
        caption = (
            f"Lognormal curves through all the cases together, with {CONFIDENCE:.0%} bounds. "
            "A failed analysis exceeds every limit."
        )
        yield Plate("fragility", "Chance of exceeding each limit", caption, fragility_figure(curves))
    if spectra := spectra_figure(motions):
        yield Plate(
            "spectra", "Spectra of the motions", "At 5 % damping, as the first case of each has it.", spectra
        )


def _title_block(findings: Findings) -> dict[str, str]:
    """The model's. An empty box is filled in by hand."""
    model = next(row.case.stated for row in findings.rows if row.case.stated)
    return dict(model.title_block or TitleBlock())


def _has_length(motion: Motion) -> bool:
    """A harmonic stage's sine has no course in time."""
    return getattr(motion, "frequency", True) is not None


def _motions(findings: Findings) -> dict[str, Motion]:
    """Each distinct earthquake, as the first case that has it states it."""
    motions: dict[str, Motion] = {}
    for row in findings.judged or findings.rows:
        stages = row.case.stated.stages if row.case.stated else ()
        shaken = {
            stage.name: stage.motion for stage in stages if isinstance(stage, DynamicStage) and stage.motion
        }
        for stage, motion in shaken.items():
            is_replaced = "motion" in row.case.labels and findings.study.shaken in (None, stage)
            name = row.case.labels["motion"] if is_replaced else f"stage {stage}"
            if len(motions) < _MOST_MOTIONS:
                motions.setdefault(name, motion)
    return motions


def _criteria(findings: Findings) -> Iterator[TextTable]:
    """The damage degrees and pseudo-static checks of the worst case."""
    ended = [row for row in findings.judged if row.status == "ok"]
    if ended:
        worst = max(ended, key=lambda row: row.severity)
        for each in design_tables(worst.summary):
            if each.is_verdict:
                yield TextTable(
                    f"{each.title}; case {worst.number}", each.headings, each.rows, each.notes, each.failing
                )


def _case_table(findings: Findings) -> TextTable:
    rows = []
    for row in findings.rows:
        measure = row.governing
        usage = f"{100 * row.usage:.0f}" if measure and row.usage < float("inf") else "-"
        reason = measure.name if measure else row.summary.get("error", "")
        rows.append(
            [
                str(row.number),
                findings.describe(findings.varied(row)),
                row.accuracy,
                usage,
                reason,
                outcome(row.verdict),
            ]
        )
    failing = {number for number, cells in enumerate(rows) if cells[-1].isupper()}
    return TextTable("", ["case", "", "accuracy", "used (%)", "governed by", ""], rows, [], failing)


def _warnings(findings: Findings) -> list[str]:
    """Each once. Texts that differ only in their figures count as one, for which the first stands."""
    kinds: dict[str, list[tuple[Row, str]]] = {}
    for row in findings.rows:
        for text in (*(row.case.stated.notes if row.case.stated else ()), *row.summary.get("warnings", ())):
            kinds.setdefault(_FIGURE.sub("", text), []).append((row, text))
    lines = []
    for found in kinds.values():
        runs = len({row for row, _ in found})
        differ = ", with other figures in some" if len({text for _, text in found}) > 1 else ""
        lines.append(f"In {runs} of {len(findings.rows)} runs{differ}: {found[0][1]}")
    return lines
