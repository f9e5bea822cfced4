import json
import subprocess
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

from fem.cli import build_app
from fem.cli.calc._text import result_table
from fem.cli.calc.calculation import Calculation, calculation_names, evaluate
from fem.errors import AnalysisError, InputError


def calc(*words):
    return CliRunner().invoke(build_app(), ["calc", *map(str, words)], catch_exceptions=False)


def giving(results):
    class Given(Calculation):
        def run(self):
            return results

    return Given()


@pytest.fixture
def fill(tmp_path):
    path = tmp_path / "fill.toml"
    path.write_text('friction_angle = 30\nheight = "300 cm"\nsoil_unit_weight = "18 kN/m3"\n')
    return path


def test_alone_it_lists_the_calculations():
    listed = [line.split()[0] for line in calc().stdout.splitlines() if line[:1].isalpha()]
    assert listed == calculation_names()
    assert "quay-wall" in listed
    assert "calculation" not in listed


@pytest.mark.parametrize("name", calculation_names())
def test_with_no_file_it_explains_every_key(name):
    properties = json.loads(calc(name, "--json").stdout)["properties"]
    table = calc(name).stdout
    assert [
        key for key, about in properties.items() if f"\n{key} " not in table or "description" not in about
    ] == []


def test_results_are_a_table_with_units_or_json(fill):
    assert ["active_thrust", "27000", "N/m"] in map(
        str.split, calc("earth-pressure", fill).stdout.splitlines()
    )
    results = json.loads(calc("earth-pressure", fill, "--json").stdout)
    assert results["active_thrust"] == pytest.approx(27e3)
    assert results["warnings"] == []


def test_a_setting_overrides_the_file_and_a_warning_goes_to_both_streams(fill):
    done = calc("earth-pressure", fill, "--json", "--set", "wall_friction_angle=20")
    (warning,) = json.loads(done.stdout)["warnings"]
    assert done.stderr == f"warning: {warning}\n"


def test_errors_name_the_file_and_the_key(fill):
    with pytest.raises(InputError, match=r"fill.toml: hieght: unknown key"):
        calc("earth-pressure", fill, "--set", "hieght=2")
    with pytest.raises(InputError, match=r"fill.toml: wall_friction_angle"):
        calc("earth-pressure", fill, "--set", "wall_friction_angle=40")
    with pytest.raises(InputError, match="choose one of"):
        calc("earth")


def test_complex_values_are_pairs(monkeypatch, fill):
    given = giving({"pressure": np.array([1 - 2j])})
    monkeypatch.setattr("fem.cli.calc.earth_pressure.EarthPressureCalculation.run", lambda _: given.run())
    assert json.loads(calc("earth-pressure", fill, "--json").stdout)["pressure"] == [[1, -2]]


def test_lists_become_columns():
    results = evaluate(giving({"peak": {"sine": 2.0}, "z": np.array([0.0, -1.0]), "p": [1 - 2j, 3j]}))
    assert result_table(results, {"peak": "Pa", "z": "m"}).splitlines() == [
        "peak.sine  2  Pa",
        "",
        "z (m)  p",
        "0      1 - 2i",
        "-1     0 + 3i",
    ]


def test_a_result_that_is_not_a_number_is_a_failure():
    with pytest.raises(AnalysisError, match=r"curve\.slip"):
        evaluate(giving({"curve": {"slip": np.array([1.0, np.nan])}}))


def test_a_calculation_loads_neither_the_others_nor_the_solver():
    script = "import sys, fem.cli.calc.calculation as c; c.find_calculation('block'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "fem.cli.calc.block" in loaded.split()
    assert not {"fem.cli.calc.caisson", "fem.solver", "numba"} & set(loaded.split())
