"""A bounded store of costly results, such as factors, that a run owns."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, TypeVarTuple, cast

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")

_MOST_RESULTS = 32
_MOST_BYTES = 2_000_000_000


class Cache:
    """Remembers calls by the function and all its arguments, so that no key can leave an input out.

    The result that was used longest ago goes first. One with an `nbytes` counts toward the limit on memory.
    """

    def __init__(self, most_results: int = _MOST_RESULTS, most_bytes: int = _MOST_BYTES) -> None:
        self._most_results = most_results
        self._most_bytes = most_bytes
        self._results: dict[Hashable, Any] = {}

    def call(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """`function(*arguments)`, which must depend on nothing else."""
        key = (function, arguments)
        if key in self._results:
            result = self._results[key] = self._results.pop(key)
            return cast(Result, result)
        made = self._results[key] = function(*arguments)
        while len(self._results) > 1 and self._is_too_full():
            del self._results[next(iter(self._results))]
        return made

    def _is_too_full(self) -> bool:
        size = sum(getattr(result, "nbytes", 0) for result in self._results.values())
        return len(self._results) > self._most_results or size > self._most_bytes
