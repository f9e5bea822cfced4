"""The default tolerance leaves nothing that matters: a far tighter one gives the same movement."""

from .agreement import assert_agree, movements
from .sections import draw

NOTHING_THAT_MATTERS = 0.03


def test_default_against_tight_tolerance(solve, seed):
    tight = draw(seed, yields=True)
    default = tight.copy()
    for stage in default.stages:
        del stage["tolerance"]
    expected = solve(tight)
    found = solve(default)
    for name in expected.stages[1:]:
        assert_agree(movements(expected[name]), movements(found[name]), NOTHING_THAT_MATTERS, name)
