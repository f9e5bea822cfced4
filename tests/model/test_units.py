import pytest

from fem.errors import InputError
from fem.model.units import to_si


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("0.4 g", "m/s2", 3.92266),
        ("405gal", "m/s2", 4.05),
        ("405 cm/s^2", "m/s2", 4.05),
        ("1.8 g/cm3", "kg/m3", 1800),
        ("1.8 gf/cm3", "N/m3", 17651.97),
        ("1000 tf/m²", "Pa", 9.80665e6),
        ("2 kgf / cm2", "Pa", 196133),
        ("１８　ｋＮ／ｍ３", "N/m3", 18000),
        ("\u22121.5e2 cm", "m", -1.5),
        ("2 days", "s", 172800),
        ("5 ms", "s", 0.005),
        ("0.5 rad", "deg", 28.64789),
        ("30°", "deg", 30),
        ("5 %", "", 0.05),
        ("1 psi", "Pa", 6894.757),
    ],
)
def test_units_convert(text, unit, value):
    assert to_si(text, unit) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("10 mPa", "Pa"),
        ("10 kg/cm2", "Pa"),
        ("6 rad/s", "Hz"),
        ("1 rad", ""),
        ("1,5 m", "m"),
        ("1 000 m", "m"),
        ("20", "m"),
        ("nan m", "m"),
        ("1e999 m", "m"),
        ("1 m**9**9**9", "m"),
        ("1 m/", "m"),
        ("1 m/inf", "m"),
        ("", "m"),
    ],
)
def test_doubtful_quantities_are_refused(text, unit):
    with pytest.raises(InputError):
        to_si(text, unit)


@pytest.mark.parametrize(
    ("text", "unit"), [("1 kPas", "Pa"), ("1 Ns", "N"), ("1 kNs/m", "N/m"), ("1 cms", "m")]
)
def test_a_last_s_is_a_plural_only_of_a_word(text, unit):
    with pytest.raises(InputError, match="not a known unit"):
        to_si(text, unit)
    assert to_si("2 days", "s") == 172_800
