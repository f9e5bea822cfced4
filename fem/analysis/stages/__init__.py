"""The kinds of stage. Each takes the state that the last one left, and gives the next."""
