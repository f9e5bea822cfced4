"""Constants and shapes that the hand calculations share."""

GRAVITY = 9.80665
WATER = 1000 * GRAVITY


def box(material, left, right, bottom, top):
    """A rectangular region."""
    return {"material": material, "polygon": [(left, bottom), (right, bottom), (right, top), (left, top)]}


def constrained_modulus(material):
    """The modulus of an oedometer, M = 2 G (1 - nu) / (1 - 2 nu)."""
    poisson = material["poisson"]
    return 2 * material["shear_modulus"] * (1 - poisson) / (1 - 2 * poisson)
