"""Moments of a random walk's maximum, from line integrals of its step's transform."""
