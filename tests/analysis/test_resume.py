import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import fem

SINE = {"type": "sine", "amplitude": "0.45 g", "frequency": 2}
PRESSURE = {"type": "pressure", "on": "deck", "value": "20 kPa"}
STAGES = [
    {"name": "ground", "type": "static", "increments": 2},
    {"name": "block", "type": "static", "add": ["block"], "increments": 2, "loads": [PRESSURE]},
    {
        "name": "wait",
        "type": "consolidation",
        "duration": 2,
        "time_step": 0.5,
        "loads": [{**PRESSURE, "keep": True}],
    },
    # It ends while the block slides and the ground beyond the sides sways.
    {"name": "quake", "type": "dynamic", "duration": 0.2, "time_step": 0.01, "motion": SINE},
    {"name": "modes", "type": "modal", "modes": 1},
    {"name": "aftershock", "type": "dynamic", "duration": 0.3, "time_step": 0.01, "motion": SINE},
    {"name": "rest", "type": "static", "increments": 2},
]
NAMES = [stage["name"] for stage in STAGES]


def wall(stages=STAGES, **values):
    sand = {
        "model": "mohr-coulomb",
        "shear_modulus": "60 MPa",
        "poisson": 0.3,
        "density": 2000,
        "damping": 0.03,
    }
    sand |= {"friction_angle": 32, "cohesion": "12 kPa", "stiffness_exponent": 0.5}
    sand |= {"porosity": 0.4, "permeability": 1e-4}
    model = fem.Model(
        materials={"sand": sand, "concrete": {"shear_modulus": "10 GPa", "poisson": 0.2, "density": 2300}},
        regions={
            "ground": {"material": "sand", "polygon": [(-4, -3), (10, -3), (10, 0), (-4, 0)]},
            "block": {"material": "concrete", "polygon": [(0, 0), (6, 0), (6, 2), (0, 2)]},
        },
        edges={"deck": [(0, 2), (6, 2)]},
        joints={"base": {"between": ["block", "ground"], "static_friction": 0.2, "residual_friction": 0.15}},
        structure={"region": "block"},
        water={"level": 1},
        limits={"crown_slide": "1 m"},
        mesh={"size": 2},
        supports={"bottom": "fixed", "left": "free-field", "right": "free-field"},
        stages=stages,
    )
    return model.with_values(values)


def run(model, folder, **options):
    solved = []
    results = fem.run(model, folder, report=False, progress=lambda name, *_: solved.append(name), **options)
    return results, list(dict.fromkeys(solved))


def numbers(value):
    if isinstance(value, dict):
        return {key: numbers(each) for key, each in value.items() if key not in ("stepping_seconds", "kept")}
    return value


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return run(wall(), tmp_path_factory.mktemp("unbroken"))[0]


@pytest.fixture
def folder(unbroken, tmp_path):
    return shutil.copytree(unbroken.folder, tmp_path / "results")


@pytest.mark.parametrize("last", ["block", "wait", "quake", "modes", "aftershock"])
def test_a_resumed_run_equals_an_unbroken_one(unbroken, tmp_path, last):
    count = NAMES.index(last) + 1
    run(wall(STAGES[:count]), tmp_path)
    resumed, solved = run(wall(), tmp_path, resume=True)
    assert resumed.summary["kept"] == NAMES[:count]
    assert not set(solved) & set(NAMES[:count])
    assert abs(unbroken["aftershock"].summary["structure"]["slip"]) > 0.005
    assert numbers(resumed.summary) == numbers(unbroken.summary)
    for name in NAMES:
        for column, values in unbroken[name].history.items():
            np.testing.assert_array_equal(resumed[name].history[column], values)


def test_a_run_that_was_cut_off_carries_on(unbroken, tmp_path):
    def interrupt(name, *_):
        if name == "aftershock":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fem.run(wall(), tmp_path, report=False, progress=interrupt)
    resumed, solved = run(wall(), tmp_path, resume=True)
    assert solved == ["aftershock", "rest"]
    assert numbers(resumed.summary) == numbers(unbroken.summary)


@pytest.mark.parametrize(
    ("values", "kept"),
    [
        ({"stages.aftershock.motion.amplitude": "0.4 g"}, 5),
        ({"stages.wait.duration": 3}, 2),
        ({"materials.sand.cohesion": "13 kPa"}, 0),
        ({"limits.crown_slide": "1 mm", "limits.since": "quake", "title": "Another"}, 7),
        ({"title_block": {"checker": "Another", "revision": "B"}}, 7),
    ],
)
def test_only_stages_whose_input_is_the_same_are_kept(folder, tmp_path, values, kept):
    resumed = run(wall(**values), folder, resume=True)[0]
    assert resumed.summary["kept"] == NAMES[:kept]
    assert numbers(resumed.summary) == numbers(run(wall(**values), tmp_path / "fresh")[0].summary)


def test_a_stage_that_is_no_longer_there_goes(folder):
    assert run(wall(STAGES[:3]), folder, resume=True)[0].stages == NAMES[:3]


def test_a_record_counts_by_its_content(block, quayfem):
    def slip(peak):
        Path("pulse.txt").write_text("\n".join(f"{0.05 * n:.2f} {peak * (0 < n < 6)}" for n in range(16)))
        status, printed, _ = quayfem(
            "run", block, "--record=pulse.txt", "--unit=g", "--resume", "--no-report"
        )
        assert status == 0
        return printed.splitlines()[0], fem.open_results("block-results")["quake"].summary["structure"][
            "slip"
        ]

    first, again, stronger = slip(0.4), slip(0.4), slip(0.5)
    assert [each[0].partition(": ")[2] for each in (first, again, stronger)] == [
        "none.",
        "gravity, quake.",
        "gravity.",
    ]
    assert again[1] == first[1] > stronger[1] / 2


def rewrite(path, **arrays):
    with np.load(path) as saved:
        changed = {**saved, **arrays}
    np.savez(path, **changed)


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


STATE = "stages/quake/state.npz"
DAMAGE = {
    "cut short": (STATE, lambda path: path.write_bytes(path.read_bytes()[:5000])),
    "empty": (STATE, lambda path: path.write_bytes(b"")),
    "one bit": (STATE, flip_a_bit),
    "missing": (STATE, Path.unlink),
    "another stage's": (STATE, lambda path: shutil.copy(path.parent.parent / "wait/state.npz", path)),
    "another mesh's": (STATE, lambda path: rewrite(path, field=np.zeros(9))),
    "a pickle": (STATE, lambda path: path.write_bytes(pickle.dumps({}))),
    "a pickle inside": (STATE, lambda path: rewrite(path, field=np.array([{}], dtype=object))),
    "no history": ("stages/quake/history.csv", Path.unlink),
    "no index": ("checkpoints.json", Path.unlink),
    "a cut index": ("checkpoints.json", lambda path: path.write_text("{")),
    "other code": (
        "checkpoints.json",
        lambda path: path.write_text(json.dumps({**json.loads(path.read_text()), "quayfem": "0.0.1"})),
    ),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_state_is_refused_by_name_and_nothing_changes(folder, kind):
    name, damage = DAMAGE[kind]
    damage(folder / name)
    before = contents(folder)
    with pytest.raises(fem.InputError, match=Path(name).name) as refusal:
        run(wall(), folder, resume=True)
    assert str((folder / name).parent) in str(refusal.value)
    assert contents(folder) == before


def test_resume_and_overwrite_contradict(folder):
    with pytest.raises(fem.InputError, match="one of the two"):
        run(wall(), folder, resume=True, overwrite=True)
