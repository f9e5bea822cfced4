"""What is made of a finished stage: limits, and hand methods beside the finite elements."""
