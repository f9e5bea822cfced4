"""Solving on finer meshes, and what that says of the error of the mesh."""
