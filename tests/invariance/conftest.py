"""Each test runs on the sections of a few seeds. QUAYFEM_SEEDS=50 runs fifty, and 50:60 those ten."""

import os

import pytest

import fem

from .sections import USUAL_SEEDS


def pytest_generate_tests(metafunc):
    """A costly test asks for `rare_seed`, and gets one seed in four."""
    wanted = os.environ.get("QUAYFEM_SEEDS")
    seeds = range(*map(int, wanted.split(":"))) if wanted else USUAL_SEEDS
    for name, chosen in (("seed", seeds), ("rare_seed", seeds[::4])):
        if name in metafunc.fixturenames:
            metafunc.parametrize(name, chosen)


@pytest.fixture(scope="session")
def solve(tmp_path_factory):
    """Run a section. Many tests start from the same one, which is run once."""
    done = {}

    def results_of(section):
        key = repr((section.tables, section.mesh_text()))
        print(section.traits)
        if key not in done:
            folder = tmp_path_factory.mktemp("section")
            done[key] = fem.run(section.model(folder), folder / "results", report=False, threads=1)
        return done[key]

    return results_of
