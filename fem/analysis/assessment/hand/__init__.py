"""The hand methods beside the finite elements, fed from the same model."""
