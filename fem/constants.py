"""Physical constants, in SI units, and the fewest steps that follow one period of a load."""

GRAVITY = 9.80665
WATER_DENSITY = 1000.0
WATER_BULK_MODULUS = 2.2e9
CAVITATION_PRESSURE = -101e3
STEPS_IN_A_PERIOD = 40
