"""From a record file's bytes to its lines of text, or to the name of what it is instead."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from fem.errors import InputError
from fem.motions.text import Text

MAX_BYTES = 50_000_000
_LONGEST_TITLE = 200
_NOT_TEXT = {
    b"PK\x03\x04": "is a ZIP archive, or a workbook that is cut or not .xlsx; unpack it, or save as CSV",
    b"\x1f\x8b": "is a gzip archive; unpack it",
    b"7z\xbc\xaf": "is a 7-Zip archive; unpack it",
    b"Rar!": "is a RAR archive; unpack it",
    b"\xd0\xcf\x11\xe0": "is an old .xls workbook, or one with a password; save it as .xlsx or CSV",
    b"\x89HDF": "is an HDF5 file; export its accelerations as CSV",
    b"MATLAB": "is a MATLAB file; export its accelerations as CSV, with writematrix",
    b"%PDF": "is a PDF document, not a record",
}


def read_bytes(path: Path) -> bytes:
    """The content of a file that is not too large for a record."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read the record: {error.strerror}") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES // 10**6} MB for a record")
    return data


def decode(path: Path, data: bytes) -> Text:
    """Text in UTF-8, UTF-16, Shift-JIS or Windows Latin, with any line ends."""
    for signature, problem in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"{path}: {problem}")
    content = _characters(data).rstrip("\x1a\x00")  # Old disks and tapes padded the last block.
    if "\x00" in content and re.search(r"[\x01-\x08\x0e-\x19]", content):
        raise InputError(f"{path}: is neither text, nor a workbook, SAC or miniSEED; export it as CSV")
    if not content.strip():
        raise InputError(f"{path}: is empty")
    content = unicodedata.normalize("NFKC", content).replace("\ufeff", "").replace("−", "-")
    text = Text(path, re.split(r"\r{0,2}\n|\r", content))
    return _without_padding(text) if "\x00" in content else text


def _without_padding(text: Text) -> Text:
    """Fortran fills a title with NUL bytes. Among numbers, they are a hole in the file."""
    for index, line in enumerate(text.lines):
        if "\x00" in line and (len(line) > _LONGEST_TITLE or not re.search("[A-Za-z]{3}", line)):
            raise text.error("is damaged: it has NUL bytes in place of numbers", index)
    return Text(text.path, [line.replace("\x00", " ") for line in text.lines])


def _characters(data: bytes) -> str:
    for encoding in _likely_encodings(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("cp1252", errors="replace")


def _likely_encodings(data: bytes) -> Iterable[str]:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        yield "utf-16"
    if re.match(rb"([\t-~]\x00){8}", data):
        yield "utf-16-le"
    yield "utf-8"
    # Latin text often decodes as Shift-JIS too, but only Japanese has runs of bytes with these leads.
    if re.search(rb"([\x81-\x9f][\x40-\xfc]){2}", data):
        yield "cp932"
