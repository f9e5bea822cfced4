"""The factor of a step's matrix, and the acceleration of the iteration on it."""
