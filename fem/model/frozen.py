"""A dictionary that cannot be changed, for the tables of a frozen model."""

from typing import Any, NoReturn, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class FrozenDict(dict[Key, Value]):
    """Reads, compares, copies and pickles as a dict does. A change in place would skip validation."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            "a model's tables cannot be changed in place; make a changed copy, "
            'as in model.with_values({"materials.sand.friction_angle": 35})'
        )

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        # The default would fill the copy item by item, which is refused.
        return type(self), (dict(self),)
