"""Pictures of fields: in a pyvista window, off screen, or by matplotlib where there is no OpenGL."""
