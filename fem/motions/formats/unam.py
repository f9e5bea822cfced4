"""Mexico's standard file of acceleration (ASA 2.0, from UNAM): a Spanish header, then a column a channel."""

from fem.motions.channel import Channel, flag_notes
from fem.motions.headers import step_from_rate
from fem.motions.parts import Part, header
from fem.motions.text import Text

NAME = "UNAM ASA"

_RULE = r"^-{9}\+"
_POOR_QUALITY = r"^(?!.*:).*(NO CONFIABLE|DUDOSO|INCOMPLETO|GLITCH)"
_SPARE_ROWS = 10  # Many of these files hold a few rows more than they count.


def recognises(text: Text) -> bool:
    """The header names the format."""
    return text.find(r"^ARCHIVO ESTANDAR DE ACELERACION", 0, 20) is not None


def read(text: Text) -> list[Channel]:
    """Every channel. The vertical one often comes first."""
    head = header(text, _RULE, "the rule above the columns")
    names = _listed(head, "ORIENTACION")
    rates = _listed(head, r"VEL\. DE MUESTREO")
    counts = _listed(head, r"NUM\. TOTAL DE MUESTRAS")
    if not len(names) == len(rates) == len(counts) > 0:
        raise text.error("is damaged: its header lacks a direction, a rate or a count for some channel")
    rows = text.rows(text.require(_RULE, "the rule under the headings", head.stop)[0] + 1, len(names))
    count = int(max(text.number(each, 0) for each in counts))
    head.check_rows(len(rows), count, spare=_SPARE_ROWS)
    notes = flag_notes(has_problem=text.find(_POOR_QUALITY, 0, head.stop) is not None)
    if len(rows) > count:
        notes += (f"holds {len(rows)} rows, where its header counts {count}; all are used",)
    unit = head.unit("UNIDADES DE LOS DATOS")
    peaks = dict(enumerate(_listed(head, r"ACEL\. MAX\.\s*\(Gal\)") if unit == "gal" else []))
    channels = []
    for at, name in enumerate(names):
        step = step_from_rate(text, text.number(rates[at], 0))
        peak = text.number(peaks[at], 0) if at in peaks else None
        channels.append(Channel(name, rows[:, at], unit, step, stated_peak=peak, notes=notes))
    return channels


def _listed(head: Part, label: str) -> list[str]:
    """The values of channels 1 to 6, then of 7 to 12, each of which follows a slash."""
    lines = (head.text.find(rf"^{label}.*{each}.*?:(.*)", 0, head.stop) for each in ("C1-C6", "C7-C12"))
    return [word.strip() for found in lines if found for word in found[1][1].split("/") if word.strip()]
