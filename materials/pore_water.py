"""Water in the pores of a skeleton with rigid grains (Biot, 1956)."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PoreWater:
    """With w the water's displacement through the skeleton, as volume per area, and a the skeleton's
    absolute acceleration, gravity included:

        inertia w'' + drag w' = -grad p - density a
        div u + div w + storage p = 0
    """

    porosity: float
    permeability: float
    bulk_modulus: float
    density: float
    gravity: float

    @property
    def inertia(self) -> float:
        """The mass that resists the water's flow through the skeleton, kg/m3."""
        return self.density / self.porosity

    @property
    def drag(self) -> float:
        """Pa s/m2: the pressure gradient that drives a unit flow."""
        return self.density * self.gravity / self.permeability

    @property
    def storage(self) -> float:
        """The volume of water that a unit of pressure squeezes into a unit of soil, 1/Pa."""
        return self.porosity / self.bulk_modulus

    def consolidation_coefficient(self, constrained_modulus: float) -> float:
        """Terzaghi's c_v in m2/s, with the water's compressibility."""
        return 1 / (self.drag * (self.storage + 1 / constrained_modulus))
