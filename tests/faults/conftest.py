from itertools import count

import pytest

import fem


@pytest.fixture
def run(tmp_path):
    """Run a model's tables. With `stops`, the run must fail in those words, and what it left is opened."""
    numbers = count()

    def results_of(tables, stops=None):
        folder = tmp_path / f"run-{next(numbers)}"
        if stops is None:
            return fem.run(fem.Model(**tables), folder, report=False, threads=1)
        with pytest.raises(fem.AnalysisError, match=stops):
            fem.run(fem.Model(**tables), folder, report=False, threads=1)
        return fem.open_results(folder)

    return results_of
