"""The two ways in which a job fails, and the warning that it can give."""

from collections.abc import Iterator
from contextlib import contextmanager

OUT_OF_MEMORY = "the memory ran out; use a larger mesh size or fewer workers, or close other programs"


class InputError(ValueError):
    """A model, record, mesh or argument is wrong. The command line exits with status 2."""


class AnalysisError(RuntimeError):
    """The input is valid, but the analysis could not finish. The command line exits with status 3."""


class RangeWarning(UserWarning):
    """A formula was used outside the range in which it holds."""


@contextmanager
def naming(prefix: object) -> Iterator[None]:
    """Put a file or key in front of any InputError that lacks it."""
    try:
        yield
    except InputError as error:
        if not prefix or str(error).startswith(str(prefix)):
            raise
        raise InputError(f"{prefix}: {error}") from error
