"""A model on its mesh: the section, the system that stands in a stage, and the state that it hands on."""
