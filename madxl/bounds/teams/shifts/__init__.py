"""Shift scheduling: the cheapest whole shifts that keep a guarantee or cover a need."""
