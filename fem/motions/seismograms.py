"""SAC and miniSEED, through obspy, which is an extra."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from fem.motions.channel import Channel
from fem.motions.directions import is_vertical
from fem.motions.text import Text

_OBSPY_NAMES = {"miniSEED": "MSEED", "SAC": "SAC", "SAC text": "SACXY"}
_SAC_VERSION = slice(304, 308)
_SAC_ACCELERATION = 8
_SAC_OTHERS = {6: "displacement", 7: "velocity", 50: "volts"}
_SAC_INCLINATIONS = {0: "up", 180: "down"}
# SAC's unit of acceleration is nm/s2, but many programs store others. No other gives numbers this large.
_SURELY_NANOMETRES = 1e5


def seismogram_format(data: bytes) -> str | None:
    """The format that the first bytes show, if it is one of these."""
    if re.match(rb"[\d \x00]{6}[DRQM][ \x00]", data) and b"\x00" in data[8:64]:
        return "miniSEED"
    if data[_SAC_VERSION] in (b"\6\0\0\0", b"\0\0\0\6", b"\7\0\0\0", b"\0\0\0\7"):
        return "SAC"
    if re.match(rb"(?:[-+.\deE ]{75}\r?\n){14}[-\d ]{50}\r?\n", data) and b"-12345" in data[:2000]:
        return "SAC text"
    return None


def read_seismogram(path: Path, data: bytes, name: str) -> list[Channel]:
    """Every trace. Neither format need state a unit, so the user is usually asked for it."""
    text = Text(path, ())
    traces = _traces(text, data, name)
    codes = [trace.id for trace in traces]
    for code in codes:
        if codes.count(code) > 1:
            raise text.error(f"channel {code} has gaps or overlaps; join its pieces, as obspy's merge does")
    is_one_station = len({trace.stats.channel for trace in traces}) == len(traces)
    return [_channel(text, trace, trace.stats.channel if is_one_station else trace.id) for trace in traces]


def _traces(text: Text, data: bytes, name: str) -> list[Any]:
    try:
        import obspy
    except ImportError:
        raise text.error(
            f"is a {name} file, which needs obspy: pip install obspy, or quayfem's extra `seismic`"
        ) from None
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            # With the format named, obspy tries no other, and so never unpickles.
            traces = list(obspy.read(io.BytesIO(data), _OBSPY_NAMES[name], check_compression=False))
    except Exception as error:  # obspy raises plain Exception, among others
        raise text.error(f"is truncated or damaged ({' '.join(str(error).split())[:150]})") from error
    for warning in caught:
        if "MSEED" in warning.category.__name__:
            raise text.error(f"is truncated or damaged ({str(warning.message)[:150]})")
    if name == "miniSEED" and len(data) % min(trace.stats.mseed.record_length for trace in traces):
        raise text.error("is truncated: it ends inside a record")
    return traces


def _channel(text: Text, trace: Any, name: str) -> Channel:
    sac = trace.stats.get("sac", {})
    if quantity := _SAC_OTHERS.get(sac.get("idep")):
        raise text.not_acceleration(quantity)
    if trace.data.dtype.kind not in "if" or not np.isfinite(trace.data).all():
        raise text.error(f"channel {trace.id} holds something other than finite numbers")
    values = trace.data.astype(np.float64)
    is_acceleration = sac.get("idep") == _SAC_ACCELERATION
    is_in_nanometres = is_acceleration and np.abs(values).max(initial=0) > _SURELY_NANOMETRES
    notes = []
    if not is_acceleration and trace.stats.channel[1:2] == "H":
        notes.append(f"{name} is the code of a seismometer, which records velocity; is this acceleration?")
    if not is_acceleration and np.array_equal(values, np.round(values)):
        notes.append("the samples are whole numbers, as raw counts are; remove the instrument's response")
    pointing = _SAC_INCLINATIONS.get(sac.get("cmpinc"))
    if pointing == "down" or (pointing and not is_vertical(name)):
        name = f"{name}: {pointing}" if name else pointing
    step = float(f"{trace.stats.delta:.7g}")
    unit = "nm/s2" if is_in_nanometres else None
    return Channel(name or "acceleration", values, unit, step, notes=tuple(notes))
