"""A motion is applied as it was meant: in its unit, in its direction, and with its own vertical part."""

import numpy as np
import pytest

import fem

TIMES = np.arange(21) * 0.01
ACROSS = 2.0 * np.sin(np.pi * TIMES / 0.2)
UP = 0.5 * np.sin(np.pi * TIMES / 0.1)
SHORT = {"stages.quake.duration": 0.2, "stages.quake.time_step": 0.01}
OLD_VERTICAL = {"stages.quake.vertical_motion": {"type": "sine", "amplitude": 1, "frequency": 5}}
KEPT = "vertical_motion was kept"


def write_record(name, **components):
    heading = ",".join(["time (s)", *(f"{key} (m/s2)" for key in components)])
    np.savetxt(
        name, np.column_stack([TIMES, *components.values()]), delimiter=",", header=heading, comments=""
    )
    return name


def run(model):
    return fem.run(model, "out", overwrite=True, report=False)


def saying(words, warnings):
    return [warning for warning in warnings if words in warning]


@pytest.mark.parametrize("key", ["motion", "vertical_motion"])
@pytest.mark.parametrize("kind", ["sine", "synthetic", "record", "harmonic"])
@pytest.mark.parametrize(("size", "count"), [(300, 1), ("300 gal", 0)])
def test_a_bare_acceleration_of_tens_of_g_mentions_gal(block, kind, key, size, count):
    motion = {
        "sine": {"type": "sine", "amplitude": size, "frequency": 2},
        "synthetic": {"type": "synthetic", "peak": size, "duration": 2},
        "record": {"type": "record", "file": write_record("a.csv", NS=ACROSS), "peak": size},
        "harmonic": {"type": "sine", "amplitude": size},
    }[kind]
    timing = (
        {"type": "harmonic", "frequency": 2} if kind == "harmonic" else {"type": "dynamic", "duration": 1}
    )
    model = fem.load_model(block, {"stages.quake": {"name": "quake", **timing, key: motion}})
    assert len(saying('"300 gal"', fem.check(model).warnings)) == count


def test_a_bare_peak_on_the_command_line_mentions_gal_once(block, quayfem):
    _, _, messages = quayfem("run", block, "--peak", "300", "--no-report", "--set=stages.quake.duration=0.02")
    assert messages.count('"300 gal"') == 1


@pytest.mark.parametrize(("name", "sign"), [("DWN", -1), ("down", -1), ("UP", 1), ("Up-Down", 1), ("UD", 1)])
def test_a_downward_component_is_turned_round_and_the_run_says_so(block, name, sign):
    vertical = {"type": "record", "file": write_record("a.csv", NS=ACROSS, **{name: UP})}
    results = run(fem.load_model(block, SHORT | {"stages.quake.vertical_motion": vertical}))
    assert results["quake"].history["motion.ay"] == pytest.approx(sign * UP, abs=1e-9)
    assert len(saying("turned round", results.warnings)) == (sign < 0)


CHANGES = {
    "record": lambda model: model.with_record(write_record("a.csv", NS=ACROSS)),
    "motion": lambda model: model.with_motion(fem.model.SyntheticMotion(peak=2, duration=2)),
    "peak": lambda model: model.with_peak(2),
    "peak, then another key": lambda model: model.with_peak(2).with_values({"title": "later"}),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_an_old_vertical_motion_is_not_kept_in_silence(block, change):
    changed = change(fem.load_model(block, SHORT | OLD_VERTICAL))
    assert len(saying(KEPT, run(changed).warnings)) == 1
    mended = changed.with_values({"stages.quake.vertical_motion": None})
    assert saying(KEPT, fem.check(mended).warnings) == []


def test_a_vertical_motion_as_the_file_states_it_is_no_fault(block):
    assert saying(KEPT, fem.check(fem.load_model(block, OLD_VERTICAL)).warnings) == []


@pytest.mark.parametrize(
    "options", [["--vertical"], ["--vertical-component", "UD"], ["--vertical-file", "down.csv"]]
)
def test_a_record_and_its_vertical_component_scale_together(block, quayfem, options):
    write_record("a.csv", NS=ACROSS, UD=UP)
    write_record("down.csv", DWN=-UP)
    block.write_text(fem.load_model(block, SHORT | OLD_VERTICAL).to_toml())
    status, _, messages = quayfem("run", block, "--record", "a.csv", "--peak", "3", "--no-report", *options)
    history = fem.open_results("block-results")["quake"].history
    assert status == 0
    assert KEPT not in messages
    assert history["motion.ax"] == pytest.approx(1.5 * ACROSS, abs=1e-9)
    assert history["motion.ay"] == pytest.approx(1.5 * UP, abs=1e-9)


def test_a_pair_shares_its_window_but_not_its_polarity(block):
    file = write_record("a.csv", NS=ACROSS, UD=UP)
    motion = fem.model.RecordMotion(file=file, vertical={}, start=0.15, peak=1, polarity=-1)
    vertical = fem.motions.ground_motion(motion, vertical=True)
    assert vertical.samples == pytest.approx(UP[15:] / ACROSS[15], abs=1e-9)


def test_a_pair_is_neither_invented_nor_lost_in_silence(block):
    model = fem.load_model(block, SHORT)
    single = write_record("single.csv", NS=ACROSS)
    with pytest.raises(fem.InputError, match="named as vertical"):
        fem.check(model.with_record(single, vertical={}))
    paired = model.with_record(write_record("a.csv", NS=ACROSS, UD=UP), vertical={})
    assert saying("no vertical part", fem.check(paired.with_record(single)).warnings)


def test_a_study_warns_of_the_old_vertical_motion_and_scales_a_pair(block):
    write_record("a.csv", NS=ACROSS)
    write_record("up.csv", UP=UP)
    block.write_text(fem.load_model(block, SHORT | OLD_VERTICAL).to_toml())
    study = block.with_name("study.toml")
    study.write_text(
        'model = "block.toml"\npeaks = [6]\nmotions = [{ type = "record", file = "a.csv" },\n'
        '{ type = "record", file = "a.csv", vertical = { file = "up.csv" } }]\n'
    )
    table = fem.sweep(study, workers=1).table
    assert [KEPT in text for text in table["warnings"]] == [True, False]
    alone = run(fem.load_model(block).with_record("a.csv", peak=6, vertical={"file": "up.csv"}))["quake"]
    assert alone.history["motion.ay"] == pytest.approx(3 * UP, abs=1e-9)
    assert table["slide"][1] == pytest.approx(alone.summary["structure"]["slide"], rel=1e-6)
