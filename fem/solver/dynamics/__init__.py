"""Steps with inertia, the pore water's own motion, the free field, and small vibrations."""
