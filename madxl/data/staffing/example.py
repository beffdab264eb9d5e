"""A path that earlier releases documented. New programs import this name from `madxl`."""

from madxl.planning.team_example import write_team_example

__all__ = ["write_team_example"]
