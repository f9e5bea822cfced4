from itertools import count

import pytest

import fem


@pytest.fixture
def solve(tmp_path):
    """Run a model's tables. With `falls`, the run must stop, and what it left is opened."""
    numbers = count()

    def results_of(tables, falls=False):
        folder = tmp_path / f"run-{next(numbers)}"
        if not falls:
            return fem.run(fem.Model(**tables), folder, report=False, threads=1)
        with pytest.raises(fem.AnalysisError, match="cannot stand"):
            fem.run(fem.Model(**tables), folder, report=False, threads=1)
        return fem.open_results(folder)

    return results_of
