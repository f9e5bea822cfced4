"""The usual seeds reach every feature. After adding a trait, choose seeds that pass this."""

from .sections import TRAITS, USUAL_SEEDS, draw


def test_usual_seeds_make_every_choice():
    drawn = [vars(draw(seed).traits) for seed in USUAL_SEEDS]
    for name, options in TRAITS.items():
        if isinstance(options, list):
            assert {traits[name] for traits in drawn} == set(options), name


def test_usual_seeds_have_the_features_that_need_others():
    sections = [draw(seed) for seed in USUAL_SEEDS]
    assert any("residual_level" in section.tables.get("water", {}) for section in sections)
    assert any("vertical_motion" in section.stage("event") for section in sections)
    assert any(section.traits.waves and section.traits.cap for section in sections)
    assert any(section.traits.yields and section.traits.sides == "free-field" for section in sections)
