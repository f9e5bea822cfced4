"""One module for each kind of section, which gives the tables that it stands for."""
