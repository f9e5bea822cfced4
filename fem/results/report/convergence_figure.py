"""How the governing figures change from mesh to mesh, and where they are heading."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from fem.plotting import COLOURS, literal, panels
from fem.results.estimates import look_up
from fem.results.headlines import MOVEMENTS, printed
from fem.results.reading import Results
from fem.results.report.plate import Plate
from fem.results.report.windows import Sketch
from fem.results.verdict import reported_stages

_COLUMNS = 3
_MOST_PANELS = 9
_ALWAYS = ("crown_slide", "crown_settlement")
_OF_MEMBERS = (("plates", "peak_moment", "moment", "kN m/m"), ("anchors", "peak_force", "force", "kN/m"))


class _Trend(NamedTuple):
    """One figure on every mesh, with the factor from SI to the unit of its title."""

    title: str
    scale: float
    values: Sequence[float | None]
    estimate: float | None
    limit: float | None = None


def convergence_plates(results: Results, _: Sketch) -> Iterator[Plate]:
    """One plate for a run on several meshes."""
    summary = results.summary
    trends = [*_movements(summary), *_of_stages(summary)][:_MOST_PANELS]
    if not trends:
        return
    columns = min(len(trends), _COLUMNS)
    figure, grid = panels(-(-len(trends) // columns), max(columns, 2))
    for axes, trend in zip(grid.flat, trends, strict=False):
        _draw(axes, trend)
    for axes in grid.flat[len(trends) :]:
        axes.set_visible(False)
    cells = ", then ".join(f"{mesh['cells']:,}" for mesh in summary["accuracy"]["meshes"])
    caption = (
        f"Each dot is a run, on {cells} cells; each mesh halves the cells where the soil yields. "
        "Under it stand the relative size of those cells, and the value. "
        "The ring is the estimate, and a dashed line the limit."
    )
    yield Plate("convergence", "Convergence with the mesh", caption, figure)


def _movements(summary: Mapping[str, Any]) -> Iterator[_Trend]:
    """Those that the limits judge, at the stage that governs each, and the crown's."""
    limits = summary.get("limits", {})
    for key, (label, scale, unit) in MOVEMENTS.items():
        limit = limits.get(key)
        table = summary["stages"][limit["stage"]] if limit else summary
        place = ("movement", key) if limit else (key,)
        values = look_up(table, ("convergence", *place))
        if values and (limit or key in _ALWAYS):
            estimate = look_up(table, ("estimate", *place))
            yield _Trend(f"{label} ({unit})", scale, values, estimate, limit and limit["limit"])


def _of_stages(summary: Mapping[str, Any]) -> Iterator[_Trend]:
    for name in reversed(reported_stages(summary)):
        stage = summary["stages"][name]
        convergence = stage.get("convergence", {})
        if values := convergence.get("safety_factor"):
            yield _Trend(f"safety factor, {literal(name, 16)}", 1, values, stage["estimate"]["safety_factor"])
        for kind, key, word, unit in _OF_MEMBERS:
            for member, figures in convergence.get(kind, {}).items():
                title = f"{word} in {literal(member, 10)}, {literal(name, 10)} ({unit})"
                yield _Trend(title, 1e-3, figures[key], stage["estimate"][kind][member][key])


def _draw(axes: Axes, trend: _Trend) -> None:
    count = len(trend.values)
    found = {number: value * trend.scale for number, value in enumerate(trend.values) if value is not None}
    axes.plot(list(found), list(found.values()), "o-", color=COLOURS[0], markersize=4)
    last = found.get(count - 1, 0.0)
    if trend.estimate is not None:
        estimate = trend.estimate * trend.scale
        axes.plot([count - 1, count], [last, estimate], ":", color=COLOURS[0])
        axes.plot(count, estimate, "o", color=COLOURS[0], markerfacecolor="white", markersize=6)
    if trend.limit:
        axes.axhline(trend.limit * trend.scale * (-1 if last < 0 else 1), color="#c1121f", linestyle="--")
    axes.update_datalim([(0, 0)])
    axes.autoscale_view()
    sizes = [f"1/{2**number}" if number else "1" for number in range(count)]
    values = [printed(value, trend.scale) for value in (*trend.values, trend.estimate)]
    names = [*sizes, "no estimate" if trend.estimate is None else "estimate"]
    axes.set_xticks(range(count + 1), [f"{name}\n{value}" for name, value in zip(names, values, strict=True)])
    axes.set(title=trend.title, xlim=(-0.3, count + 0.3))
