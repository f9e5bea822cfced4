"""The keyword blocks of an Abaqus or CalculiX input file."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from meshes.mesh import MeshError
from meshes.readers.listing import LARGEST_FILE, decoded, file_bytes

_MOST_INCLUDES = 100
_WITH_INPUT = ("include", "node", "element")
_MORE_PARAMETERS = re.compile(r"(?!\*)(.*=|(generate|internal|unsorted)\s*(,|$))", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    """A keyword and its parameters' names, in lower case without spaces, and its lines of data."""

    keyword: str
    parameters: dict[str, str]
    lines: list[str] = field(default_factory=list)

    def rows(self) -> Iterator[list[str]]:
        """The fields of each line, without a comma at its end."""
        for line in self.lines:
            yield [item.strip().strip('"') for item in _split(line.rstrip(", \t"))]

    def fields(self) -> list[str]:
        """The fields of all lines that are not empty."""
        return [item for row in self.rows() for item in row if item]

    def required(self, parameter: str) -> str:
        """The value of a parameter that this keyword must have."""
        if not self.parameters.get(parameter):
            raise ValueError(f"*{self.keyword} has no {parameter}")
        return self.parameters[parameter]


def is_abaqus(data: bytes) -> bool:
    """Whether a file lists nodes, or includes a file that may."""
    return re.search(rb"(?im)^[ \t]*\*(node|include)\b", data) is not None


def read_blocks(
    data: bytes, folder: Path, on_include: Callable[[Path], None] = lambda _: None
) -> list[Block]:
    """Split a file into blocks, with the files that it includes in their places."""
    blocks = [Block("heading", {})]
    pending = _lines(data)
    allowance = LARGEST_FILE - len(data)
    includes = 0
    while pending:
        line = pending.pop()
        if not line.startswith("*"):
            blocks[-1].lines.append(line)
            continue
        while line.endswith(",") and pending and _MORE_PARAMETERS.match(pending[-1]):
            line += pending.pop()
        block = _keyword(line)
        if block.keyword != "include":
            blocks.append(block)
        if block.keyword in _WITH_INPUT and (name := block.parameters.get("input")):
            path = folder / name.replace("\\", "/")
            on_include(path)
            try:
                included = file_bytes(path, allowance)
            except MeshError as error:
                raise MeshError(f"it includes {name!r}, but {error}") from error
            allowance = allowance - len(included)
            includes = includes + 1
            if includes > _MOST_INCLUDES:
                raise MeshError(
                    f"it includes more than {_MOST_INCLUDES} files; does {name!r} include itself?"
                )
            pending += _lines(included)
    return blocks


def _lines(data: bytes) -> list[str]:
    """The lines that are neither empty nor comments, last first."""
    stripped = (line.strip() for line in reversed(data.splitlines()))
    return [decoded(line) for line in stripped if line and not line.startswith(b"**")]


def _split(line: str) -> list[str]:
    """Split at the commas that are not within quotes."""
    return re.findall(r'(?:^|,)((?:"[^"]*"|[^,])*)', line) if '"' in line else line.split(",")


def _keyword(line: str) -> Block:
    def squeezed(word: str) -> str:
        return "".join(word.lower().split())

    keyword, *parameters = _split(line[1:])
    pairs = (parameter.partition("=") for parameter in parameters)
    return Block(squeezed(keyword), {squeezed(name): value.strip().strip('"') for name, _, value in pairs})
