"""The whole law of a wait, computed on a lattice of times."""
