"""The hand methods behind `quayfem calc`: each public module is one calculation (see `calculation`)."""
