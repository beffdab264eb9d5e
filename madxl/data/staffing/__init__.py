"""Holds a path that earlier releases documented. The work is in `madxl.planning`."""
