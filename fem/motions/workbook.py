"""Excel workbooks, through openpyxl. Each sheet is read as plain columns are."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from pathlib import Path

from fem.errors import InputError
from fem.motions.channel import Channel
from fem.motions.columns import read_columns
from fem.motions.decoding import MAX_BYTES
from fem.motions.text import NotAcceleration, Text

_FEWEST_NUMBERS = 16  # A sheet with fewer holds remarks.


def is_workbook(data: bytes) -> bool:
    """An .xlsx or .xlsm file is a ZIP archive that holds a workbook."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def read_workbook(path: Path, data: bytes) -> list[Channel]:
    """The accelerations of every sheet. The fullest must be sound; any other that is left out is noted."""
    sheets = _sheets(path, data)
    sizes = [sum(len(re.findall(r"(?:^|\t)-?\d", line)) for line in sheet.lines) for sheet in sheets]
    if not any(sizes):
        raise InputError(f"{path}: holds no numbers; if they are formulas, open and save it in a spreadsheet")
    found: dict[str, list[Channel]] = {}
    errors = []
    for sheet, size in zip(sheets, sizes, strict=True):
        if size < min(_FEWEST_NUMBERS, max(sizes)):
            continue
        try:
            found[sheet.sheet] = read_columns(sheet)
        except InputError as error:
            if size == max(sizes) and not isinstance(error, NotAcceleration):
                raise
            errors.append(error)
    if not found:
        raise errors[0]
    notes = [f"left out: {str(error).removeprefix(f'{path}, ')}" for error in errors]
    return [
        replace(
            each, name=f"{name}: {each.name}" if len(found) > 1 else each.name, notes=(*each.notes, *notes)
        )
        for name, channels in found.items()
        for each in channels
    ]


def _sheets(path: Path, data: bytes) -> list[Text]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 2 * MAX_BYTES:
                raise InputError(f"{path}: unpacks to more than {2 * MAX_BYTES // 10**6} MB; save it as CSV")
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles and charts
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs store wrong ones
                lines = ["\t".join(map(_cell, row)) for row in sheet.iter_rows(values_only=True)]
                sheets.append(Text(path, [*lines, ""], sheet.title))
            return sheets
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its ZIP and XML parsers raise
        raise InputError(f"{path}: the workbook is truncated or damaged ({str(error)[:100]})") from error


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.16e}"  # in a form that no thousands separator can be suspected in
    return "" if value is None else " ".join(str(value).replace('"', "").split())
