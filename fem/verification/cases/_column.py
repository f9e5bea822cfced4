"""The saturated column that the cases on pore water start from."""

from fem.verification.cases._ground import WATER_WEIGHT, box

SHEAR = 4e7
POISSON = 0.2
DENSITY = 2000
POROSITY = 0.4
WATER_MODULUS = 2e8
CONSTRAINED = 2 * SHEAR * (1 - POISSON) / (1 - 2 * POISSON)
PERMEABILITY = 1e-6
HEIGHT = 10
LOAD = 1e5
_CONSOLIDATION = PERMEABILITY / (WATER_WEIGHT * (POROSITY / WATER_MODULUS + 1 / CONSTRAINED))
DRAINING_TIME = HEIGHT**2 / _CONSOLIDATION

SOIL = f"""
self_weight = false
[materials.soil]
shear_modulus = {SHEAR}
poisson = {POISSON}
density = {DENSITY}
porosity = {POROSITY}
permeability = {PERMEABILITY}
fluid_bulk_modulus = {WATER_MODULUS}
"""
COLUMN = f"""{SOIL}
[regions]
soil = {{ material = "soil", polygon = {box(0, 0, 0.5, HEIGHT)} }}
[mesh]
size = 0.5
[water]
drained = ["top"]
[supports]
bottom = "fixed"
left = "periodic"
right = "periodic"
[probes]
base = {{ at = [0, 0] }}
top = {{ at = [0, {HEIGHT}] }}
[[stages]]
name = "load"
type = "consolidation"
duration = {DRAINING_TIME}
loads = [{{ type = "pressure", on = "top", value = {LOAD} }}]
"""
