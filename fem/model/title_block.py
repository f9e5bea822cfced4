"""Who made a design, and for what: the words at the head of its report."""

from typing import Annotated

from pydantic import StringConstraints

from fem.model.base import Table

Text = Annotated[str, StringConstraints(max_length=200, strict=True)]


class TitleBlock(Table):
    """The head of the report. A key that is left out leaves its box empty, to be filled in by hand."""

    project: Text = ""
    """The project's name or number."""
    section: Text = ""
    """Which cross-section this is, such as a berth and its chainage."""
    author: Text = ""
    """Who made the analysis."""
    checker: Text = ""
    """Who checks it."""
    revision: Text = ""
    """In quotes, such as `"B"` or `"2"`."""
