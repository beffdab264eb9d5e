"""The worst share of late calls when the true volume is only known by its figures."""
